package org.wimpscope.engine.estimate.published;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.Setup;

/** The mass in GeV at which two targets give the same moment (Shan Eq. 4.68 to 4.74). */
public record PublishedMass(
    List<String> detectors,
    int order,
    boolean thresholdTerms,
    @JsonUnwrapped Outcome<Measurement> estimate) {
  /** One detector's sums. */
  public record Side(Setup setup, List<BinSums> sums) {}

  /** Orders 1 and 2 without threshold terms, then −1, 1 and 2 with them. */
  public static List<PublishedMass> all(Side x, Side y) {
    return List.of(
        of(x, y, 1, false),
        of(x, y, 2, false),
        of(x, y, -1, true),
        of(x, y, 1, true),
        of(x, y, 2, true));
  }

  public static PublishedMass of(Side x, Side y, int order, boolean thresholdTerms) {
    Outcome<Measurement> estimate =
        Integrals.of(x.setup(), x.sums(), thresholdTerms)
            .flatMap(
                ofX ->
                    Integrals.of(y.setup(), y.sums(), thresholdTerms)
                        .flatMap(
                            ofY ->
                                solve(
                                    ofX,
                                    x.setup().nucleus().mass(),
                                    ofY,
                                    y.setup().nucleus().mass(),
                                    order)));
    return new PublishedMass(
        List.of(x.setup().detector().name(), y.setup().detector().name()),
        order,
        thresholdTerms,
        estimate);
  }

  private static Outcome<Measurement> solve(
      Integrals x, double massX, Integrals y, double massY, int order) {
    double ratio = Math.pow(x.moment(order) / y.moment(order), 1.0 / order);
    double root = Math.sqrt(massX / massY);
    double mass = (Math.sqrt(massX * massY) - massX * ratio) / (ratio - root);
    if (!(mass > 0)) {
      return Outcome.unavailable("no positive mass makes the two moments equal");
    }
    double relativeVariance =
        x.covariance(order, order) / Math.pow(x.moment(order), 2)
            + y.covariance(order, order) / Math.pow(y.moment(order), 2);
    double slope = ratio * root * (massX - massY) / Math.pow(ratio - root, 2) / order;
    return Measurement.of(mass, slope * slope * relativeVariance);
  }
}
