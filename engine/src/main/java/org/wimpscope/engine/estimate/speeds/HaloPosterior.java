package org.wimpscope.engine.estimate.speeds;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.util.MathArrays;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Roots;
import org.wimpscope.engine.math.Vectors;

/**
 * The posterior of a Maxwellian's v0 and of the Earth's speed through it, from measured points of
 * f1(v). Their covariance holds the error of a fitted mass, which marginalises it. Speeds in km/s.
 *
 * @param goodnessOfFit of the points at the posterior's peak
 */
public record HaloPosterior(
    Marginal v0, Marginal earthSpeed, double correlation, Outcome<ChiSquared> goodnessOfFit) {
  /** Cells along each side of the grid, which reaches so many errors from the peak. */
  private static final int CELLS = 36;

  private static final double REACH = 6;
  private static final double STEP = 0.01;

  /** The share of the posterior that the grid's rim may hold, unless the prior ends there. */
  private static final double RIM = 1e-3;

  /** The median, and the central intervals. */
  public record Marginal(
      double value,
      @JsonProperty("interval_68") Interval interval68,
      @JsonProperty("interval_95") Interval interval95) {}

  /** A cell of the grid: its middle, its half widths and its share of the posterior. */
  private record Cell(double[] at, double[] half, double weight, boolean isRim) {}

  /** Of the points in units of some errors, and then of the priors. */
  private static LeastSquares misfit(Speeds speeds, HaloPriors priors, Cholesky errors) {
    return new LeastSquares(
        place ->
            MathArrays.concatenate(
                LeastSquares.ofPoints(speeds, errors, priors.model(place[0], place[1])),
                new double[] {priors.v0().pull(place[0]), priors.earthSpeed().pull(place[1])}),
        STEP);
  }

  public static Outcome<HaloPosterior> of(Speeds speeds, HaloPriors priors) {
    Interval[] ranges = {priors.v0().range(), priors.earthSpeed().range()};
    double[] start = {priors.v0().mean(), priors.earthSpeed().mean()};
    double[] first =
        misfit(speeds, priors, new Cholesky(speeds.velocity().covariance()))
            .minimum(start, ranges)
            .orElse(start);
    Cholesky errors = new Cholesky(speeds.judging(priors.model(first[0], first[1])).covariance());
    LeastSquares misfit = misfit(speeds, priors, errors);
    double[] peak = misfit.minimum(first, ranges).orElse(null);
    if (peak == null) {
      return Outcome.unavailable("the fit of the halo does not converge");
    }
    double[] residuals = misfit.residuals().apply(peak);
    Outcome<ChiSquared> goodness =
        ChiSquared.of(
            Vectors.dot(residuals, residuals, 0, residuals.length - 2), errors.rank() - 2);
    if (!Double.isFinite(misfit.chi2(peak)) || ChiSquared.isImplausible(goodness)) {
      return Outcome.unavailable("no such halo within the priors fits the speeds (p < 0.001)");
    }
    // With the curvature of the priors' ranges, it is never singular.
    double[][] curvature = misfit.curvature(peak);
    curvature[0][0] += Math.pow(ranges[0].width(), -2);
    curvature[1][1] += Math.pow(ranges[1].width(), -2);
    double[][] covariance = new Cholesky(curvature).inverse();
    List<Cell> cells = grid(misfit, priors, peak, covariance, REACH);
    for (double reach = 2 * REACH;
        reach < 10 * REACH
            && cells.stream().filter(Cell::isRim).mapToDouble(Cell::weight).sum() > RIM;
        reach *= 2) {
      cells = grid(misfit, priors, peak, covariance, reach);
    }
    return Outcome.of(
        new HaloPosterior(
            marginal(cells, 0),
            marginal(cells, 1),
            moment(cells, 0, 1) / Math.sqrt(moment(cells, 0, 0) * moment(cells, 1, 1)),
            goodness));
  }

  /** For each v0, the Earth's speeds lie around those that go with it. */
  private static List<Cell> grid(
      LeastSquares misfit, HaloPriors priors, double[] peak, double[][] covariance, double reach) {
    double slope = covariance[0][1] / covariance[0][0];
    Interval across = around(peak[0], reach * Math.sqrt(covariance[0][0]), priors.v0());
    double least = misfit.chi2(peak);
    List<Cell> cells = new ArrayList<>();
    for (int i = 0; i < CELLS; i++) {
      double v0 = across.low() + (i + 0.5) * across.width() / CELLS;
      Interval along =
          around(
              peak[1] + slope * (v0 - peak[0]),
              reach * Math.sqrt(covariance[1][1] - slope * covariance[0][1]),
              priors.earthSpeed());
      for (int j = 0; j < CELLS; j++) {
        double[] at = {v0, along.low() + (j + 0.5) * along.width() / CELLS};
        // The shear spreads a cell's Earth speeds further.
        double[] half = {
          across.width() / CELLS / 2, Math.hypot(along.width(), slope * across.width()) / CELLS / 2
        };
        cells.add(
            new Cell(
                at,
                half,
                along.width() * Math.exp((least - misfit.chi2(at)) / 2),
                isRim(i, across, priors.v0()) || isRim(j, along, priors.earthSpeed())));
      }
    }
    double total = cells.stream().mapToDouble(Cell::weight).sum();
    return cells.stream()
        .map(cell -> new Cell(cell.at, cell.half, cell.weight / total, cell.isRim))
        .toList();
  }

  private static Interval around(double middle, double reach, HaloPriors.Prior prior) {
    double centre = prior.clamp(middle);
    return new Interval(prior.clamp(centre - reach), prior.clamp(centre + reach));
  }

  private static boolean isRim(int index, Interval covered, HaloPriors.Prior prior) {
    return (index == 0 && covered.low() > prior.range().low())
        || (index == CELLS - 1 && covered.high() < prior.range().high());
  }

  private static double moment(List<Cell> cells, int a, int b) {
    double[] means =
        Vectors.tabulate(
            2, k -> cells.stream().mapToDouble(cell -> cell.weight * cell.at[k]).sum());
    return cells.stream()
        .mapToDouble(cell -> cell.weight * (cell.at[a] - means[a]) * (cell.at[b] - means[b]))
        .sum();
  }

  private static Marginal marginal(List<Cell> cells, int a) {
    DoubleUnaryOperator quantile =
        share ->
            Roots.between(
                x ->
                    cells.stream()
                            .mapToDouble(
                                cell ->
                                    cell.weight
                                        * Math.max(
                                            0,
                                            Math.min(
                                                1, 0.5 + (x - cell.at[a]) / (2 * cell.half[a]))))
                            .sum()
                        - share,
                -1e4,
                1e4,
                1e-7);
    return new Marginal(
        quantile.applyAsDouble(0.5),
        new Interval(quantile.applyAsDouble(0.158655), quantile.applyAsDouble(0.841345)),
        new Interval(quantile.applyAsDouble(0.025), quantile.applyAsDouble(0.975)));
  }
}
