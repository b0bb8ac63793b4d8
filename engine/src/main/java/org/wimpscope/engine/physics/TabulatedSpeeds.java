package org.wimpscope.engine.physics;

import java.util.Arrays;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Vectors;

/** f1(v) from a table: straight lines between its rows, 0 outside them, normalised. */
public final class TabulatedSpeeds implements SpeedDistribution {
  private static final long serialVersionUID = 1;
  private static final int SAMPLES = 8192;

  private final Curve table;
  private final double[] etaAtRow;
  private final double[] slopes;
  private final double total;
  private final double maxSpeed;

  public TabulatedSpeeds(Curve table) {
    this.table = table;
    double[] v = table.x();
    double[] f = table.y();
    Checks.require(v[0] >= 0, "speeds cannot be negative");
    Checks.require(v[0] > 0 || f[0] == 0, "the density must be 0 at speed 0, or the rate diverges");
    Checks.require(Arrays.stream(f).allMatch(each -> each >= 0), "densities cannot be negative");
    etaAtRow = new double[v.length];
    slopes = Vectors.tabulate(v.length - 1, i -> (f[i + 1] - f[i]) / (v[i + 1] - v[i]));
    double area = 0;
    double end = 0;
    for (int i = v.length - 2; i >= 0; i--) {
      etaAtRow[i] = etaAtRow[i + 1] + restOfSegment(i, v[i]);
      area += (f[i] + f[i + 1]) / 2 * (v[i + 1] - v[i]);
      end = end == 0 && area > 0 ? v[i + 1] : end;
    }
    Checks.require(area > 0, "the speed distribution is 0 everywhere");
    total = area;
    maxSpeed = end;
  }

  /** A finely sampled copy, for a distribution that is costly to evaluate. */
  public static TabulatedSpeeds sample(SpeedDistribution source) {
    double top = source.maxSpeed();
    double[] speeds = Vectors.tabulate(SAMPLES + 1, i -> top * i / SAMPLES);
    return new TabulatedSpeeds(
        new Curve(speeds, Arrays.stream(speeds).map(source::density).toArray()));
  }

  @Override
  public double density(double speed) {
    return speed < table.first() || speed > table.last() ? 0 : table.at(speed) / total;
  }

  @Override
  public double eta(double speed) {
    if (speed >= maxSpeed) {
      return 0;
    }
    double from = Math.max(speed, table.first());
    int i = table.segment(from);
    return Math.max(0, etaAtRow[i + 1] + restOfSegment(i, from)) / total;
  }

  @Override
  public double maxSpeed() {
    return maxSpeed;
  }

  /** ∫ (a + b u)/u du from a speed to the end of its segment. */
  private double restOfSegment(int i, double from) {
    double[] v = table.x();
    double[] f = table.y();
    double slope = slopes[i];
    double intercept = f[i] - slope * v[i];
    return slope * (v[i + 1] - from) + (intercept == 0 ? 0 : intercept * logRatio(v[i + 1], from));
  }

  /** As 2 artanh z, whose series is exact to rounding within a short row, and far quicker. */
  private static double logRatio(double high, double low) {
    double z = (high - low) / (high + low);
    double square = z * z;
    return z < 0.01
        ? 2 * z * (1 + square * (1.0 / 3 + square * (1.0 / 5 + square * (1.0 / 7))))
        : Math.log(high / low);
  }
}
