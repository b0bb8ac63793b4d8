package org.wimpscope.jobs.study;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.physics.Nucleus;
import org.wimpscope.engine.predict.KnownSpectrum;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.tables.CurveKind;
import org.wimpscope.jobs.study.yaml.Field;

/** Reads the `spectrum` of a detector, for `invert`. */
public final class Spectra {
  private Spectra() {}

  /** The study's wimp_mass, or else the truth's. */
  public static double wimpMass(Study study) {
    Double given = study.options().wimpMass();
    return given != null
        ? given
        : study.hasTruth()
            ? study.truth().truths().get(0).wimp().mass()
            : TruthSpec.wimpMass(study.root.get("wimp_mass"));
  }

  public static boolean isGiven(Study study, DetectorSpec spec) {
    return !study.field(spec).get("spectrum").isAbsent();
  }

  public static KnownSpectrum of(Study study, DetectorSpec spec) {
    Field field = study.field(spec).get("spectrum");
    Setup setup = spec.setup();
    Detector detector = setup.detector();
    Nucleus nucleus = setup.nucleus();
    if (field.isAbsent()) {
      throw field.error(
          "is missing; give a table, `truth`, or {exponentials: [{amplitude: 1, scale: 20}]}");
    }
    if (detector.target().isCompound()) {
      throw field.error("a compound gives no single speed for an energy; set recoil_nucleus");
    }
    if (field.is("truth")) {
      Truth truth = study.truth().truths().get(0);
      DoubleUnaryOperator rate =
          truth.wimp().spectrum(detector.target(), setup.formFactor(), truth.halo().average());
      double end =
          detector.target().components().size() == 1
              ? detector.high()
              : Math.min(detector.high(), nucleus.weightLimit());
      return field.checked(
          () ->
              KnownSpectrum.ofFormula(
                  q -> rate.applyAsDouble(q) / nucleus.formFactorSquared(q), end));
    }
    if (field.hasKeys()) {
      return fitted(field.allowing("exponentials", "times_form_factor"), nucleus, detector.high());
    }
    WholeTable table = study.tables.rows(field, CurveKind.SPECTRUM);
    List<WholeTable.Row> rows = table.goodRows();
    try {
      return KnownSpectrum.ofTable(
          rows.stream().mapToDouble(row -> row.numbers()[0]).toArray(),
          rows.stream().mapToDouble(row -> row.numbers()[1]).toArray(),
          nucleus);
    } catch (KnownSpectrum.Impossible e) {
      throw rows.isEmpty()
          ? InputException.in(table.file().path(), "holds no rows")
          : table.error(
              rows.get(e.row()),
              e.getMessage()
                  + ". A measured spectrum scatters: give it to `analyze` as `histogram`, which"
                  + " finds speeds with their errors");
    }
  }

  /** Σ amplitude × exp(−Q/scale), which is dR/dQ, or dR/dQ over F². */
  private static KnownSpectrum fitted(Field field, Nucleus nucleus, double high) {
    List<double[]> terms =
        field.get("exponentials").items().stream()
            .map(
                term ->
                    new double[] {
                      term.allowing("amplitude", "scale").get("amplitude").number(),
                      term.get("scale").positive()
                    })
            .toList();
    if (terms.isEmpty()) {
      throw field.get("exponentials").error("needs at least one {amplitude: ..., scale: ...}");
    }
    boolean isReduced =
        field.get("times_form_factor").or(false, flag -> flag.word("true", "false").equals("true"));
    DoubleUnaryOperator sum =
        q -> terms.stream().mapToDouble(term -> term[0] * Math.exp(-q / term[1])).sum();
    return field.checked(
        () ->
            isReduced
                ? KnownSpectrum.ofFormula(sum, high)
                : KnownSpectrum.ofFormula(
                    q -> sum.applyAsDouble(q) / nucleus.formFactorSquared(q),
                    Math.min(high, nucleus.weightLimit())));
  }
}
