package org.wimpscope.jobs.study;

import java.util.List;
import org.wimpscope.engine.analysis.CalibratedMass;
import org.wimpscope.engine.analysis.Options;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.speeds.HaloPriors;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.yaml.Field;

/** Reads the keys `couplings`, `posterior` and `calibrate`. */
final class FurtherReader {
  /** In km/s. */
  private static final double SLOWEST = 20;

  private static final double FASTEST = 500;
  private static final double USUAL_ESCAPE = 544;
  private static final int MAX_EXPERIMENTS = 100_000;

  private FurtherReader() {}

  static Options.Further read(Field root) {
    return new Options.Further(
        root.get("couplings").or(false, field -> field.word("true", "false").equals("true")),
        root.get("posterior").orNull(FurtherReader::priors),
        root.get("calibrate")
            .or(0L, field -> field.whole(CalibratedMass.FEWEST, MAX_EXPERIMENTS))
            .intValue());
  }

  private static HaloPriors priors(Field field) {
    Field keys = field.isMap() ? field : new Field(field.home(), field.line(), field.path(), null);
    boolean isStandard =
        (field.isMap() ? field.get("model") : field)
            .or(true, model -> model.word("standard", "shifted-maxwellian").equals("standard"));
    keys.allowing(
        isStandard
            ? List.of("model", "v0", "earth_speed", "escape_speed")
            : List.of("model", "v0", "earth_speed"));
    double escape =
        isStandard
            ? keys.get("escape_speed")
                .or(USUAL_ESCAPE, each -> each.between(100, StudyTables.MAX_SPEED))
            : Double.POSITIVE_INFINITY;
    return new HaloPriors(
        prior(keys.get("v0"), SLOWEST, StudyTables.MAX_SPEED),
        prior(keys.get("earth_speed"), 0, Math.min(StudyTables.MAX_SPEED, escape - 1)),
        escape);
  }

  /** [low, high] is flat, and {mean, sigma} Gaussian. */
  private static HaloPriors.Prior prior(Field field, double least, double most) {
    if (field.isMap()) {
      double mean = field.allowing("mean", "sigma").get("mean").between(least, most);
      double sigma = field.get("sigma").between(1e-3, StudyTables.MAX_SPEED);
      return new HaloPriors.Prior(
          new Interval(least, Math.min(most, Math.max(FASTEST, mean + 6 * sigma))), mean, sigma);
    }
    double low = field.isAbsent() ? least : field.pair().get(0).between(least, most);
    double high =
        field.isAbsent() ? Math.min(FASTEST, most) : field.pair().get(1).between(least, most);
    if (low >= high) {
      throw field.error("needs low < high");
    }
    return HaloPriors.Prior.flat(low, high);
  }
}
