package org.wimpscope.engine.estimate.published;

import java.util.ArrayList;
import java.util.List;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.speeds.Speeds;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.Setup;

/**
 * ⟨vⁿ⟩ in (km/s)ⁿ of the WIMPs above threshold, for the orders −1, 1 and 2, with their covariance.
 */
public record PublishedMoments(List<Moment> moments, double[][] covariance) {
  /**
   * One moment.
   *
   * @param biasCorrected the value plus Shan Eq. 4.64
   * @param errorWithItsError the error once Shan Eq. 4.65 is added to the covariances
   */
  public record Moment(
      double value, double error, double biasCorrected, double errorWithItsError) {}

  public static Outcome<PublishedMoments> of(Setup setup, List<BinSums> sums, double wimpMass) {
    double alpha = setup.nucleus().alpha(wimpMass);
    return Integrals.of(setup, sums, true).flatMap(integrals -> of(integrals, alpha));
  }

  private static Outcome<PublishedMoments> of(Integrals integrals, double alpha) {
    List<Integer> orders = Speeds.ORDERS;
    Integrals raised = integrals.withErrorOnError();
    List<Moment> moments = new ArrayList<>();
    double[][] covariance = new double[orders.size()][];
    for (int i = 0; i < orders.size(); i++) {
      int n = orders.get(i);
      double unit = Math.pow(alpha, n);
      double value = unit * integrals.moment(n);
      covariance[i] =
          orders.stream()
              .mapToDouble(m -> Math.pow(alpha, n + m) * integrals.covariance(n, m))
              .toArray();
      if (!Measurement.of(value, Math.min(covariance[i][i], raised.covariance(n, n))).isKnown()) {
        return Outcome.unavailable("too few events: the published variance is not positive");
      }
      moments.add(
          new Moment(
              value,
              Math.sqrt(covariance[i][i]),
              value + unit * integrals.biasCorrection(n),
              unit * Math.sqrt(raised.covariance(n, n))));
    }
    return Outcome.of(new PublishedMoments(moments, covariance));
  }
}
