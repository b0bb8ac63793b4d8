package org.wimpscope.engine.estimate.speeds;

import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.math.Quadrature;
import org.wimpscope.engine.math.Vectors;

/** Biweight kernels of unit area that tile a range, each overlapping half of its neighbours. */
public record Kernels(Interval range, int count) {
  /** More and narrower kernels as the events grow. */
  public static Kernels forEvents(Interval range, double events) {
    return new Kernels(
        range, (int) Math.max(2, Math.min(40, Math.round(1.2 * Math.pow(events, 0.2)))));
  }

  public double halfWidth() {
    return range.width() / (count + 1);
  }

  public double centre(int kernel) {
    return range.low() + (kernel + 1) * halfWidth();
  }

  public double at(int kernel, double point) {
    double x = (point - centre(kernel)) / halfWidth();
    return Math.abs(x) < 1 ? 15.0 / 16 * (1 - x * x) * (1 - x * x) / halfWidth() : 0;
  }

  /** A kernel's area below a point. */
  public double below(int kernel, double point) {
    double x = Math.max(-1, Math.min(1, (point - centre(kernel)) / halfWidth()));
    return 0.5 + x * (15 - x * x * (10 - 3 * x * x)) / 16;
  }

  /** A function's mean under each kernel; the function is 0 beyond `end`. */
  double[] smooth(DoubleUnaryOperator f, double end) {
    int panels = Math.max(4, 96 / count);
    return Vectors.tabulate(
        count,
        kernel ->
            Quadrature.integrate(
                v -> at(kernel, v) * f.applyAsDouble(v),
                centre(kernel) - halfWidth(),
                Math.min(end, centre(kernel) + halfWidth()),
                panels));
  }
}
