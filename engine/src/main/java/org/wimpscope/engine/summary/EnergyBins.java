package org.wimpscope.engine.summary;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Roots;
import org.wimpscope.engine.math.Vectors;

/**
 * The energy bins of the published estimators (Shan Eq. 4.33 and Appendix D).
 *
 * @param edges in keV, rising; bin n is [edges[n], edges[n + 1])
 * @param perWindow the most bins that are joined into one overlapping window
 */
public record EnergyBins(double[] edges, int perWindow) implements Serializable {
  public static final int MAX_COUNT = 100;

  public EnergyBins {
    checkCount(edges.length - 1);
    Checks.require(perWindow >= 1, "a window needs at least one bin");
    for (int i = 1; i < edges.length; i++) {
      Checks.require(edges[i] > edges[i - 1], "the first bin is too wide for the energy range");
    }
  }

  /** Ten linear bins, the first a twentieth of the range; four to a window. */
  public static EnergyBins standard(double low, double high) {
    return linear(low, high, 10, (high - low) / 20, 4);
  }

  /** Widths that change by a constant step. */
  public static EnergyBins linear(
      double low, double high, int count, double firstWidth, int perWindow) {
    Checks.positive(firstWidth, "the first width");
    double step = count < 2 ? 0 : 2 * (high - low - count * firstWidth) / (count * (count - 1.0));
    return of(high, count, perWindow, n -> low + n * firstWidth + n * (n - 1.0) / 2 * step);
  }

  /** Of positions among some observables: up to ten slices of the first. */
  public static EnergyBins slices(Observables observables) {
    int bins = observables.axes().get(0).bins();
    int count = Math.min(10, bins);
    return of(
        observables.cells(),
        count,
        1,
        n -> (double) Math.floorDiv(n * bins, count) * observables.stride(0));
  }

  public static EnergyBins equal(double low, double high, int count, int perWindow) {
    return of(high, count, perWindow, n -> low + n * (high - low) / count);
  }

  /** Widths that grow by a constant ratio. */
  public static EnergyBins geometric(
      double low, double high, int count, double ratio, int perWindow) {
    Checks.positive(ratio, "the ratio");
    double first = (high - low) / geometricSum(ratio, count);
    return of(high, count, perWindow, n -> low + first * geometricSum(ratio, n));
  }

  /** The ratio at which geometric bins start with a given width. */
  public static double ratioFor(double range, int count, double firstWidth) {
    checkCount(count);
    Checks.require(firstWidth < range, "the first bin is too wide for the energy range");
    double widths = range / firstWidth;
    return count == 1
        ? 1
        : Roots.between(
            ratio -> geometricSum(ratio, count) - widths,
            0,
            Math.pow(widths, 1.0 / (count - 1)),
            1e-14);
  }

  private static double geometricSum(double ratio, int terms) {
    return IntStream.range(0, terms).mapToDouble(n -> Math.pow(ratio, n)).sum();
  }

  private static EnergyBins of(double high, int count, int perWindow, IntToDoubleFunction edge) {
    checkCount(count);
    return new EnergyBins(
        Vectors.tabulate(count + 1, n -> n == count ? high : edge.applyAsDouble(n)), perWindow);
  }

  private static void checkCount(int count) {
    Checks.require(
        count >= 1 && count <= MAX_COUNT, "the number of bins must lie between 1 and " + MAX_COUNT);
  }

  public int count() {
    return edges.length - 1;
  }

  public double low(int bin) {
    return edges[bin];
  }

  public double high(int bin) {
    return edges[bin + 1];
  }

  public double centre(int bin) {
    return (edges[bin] + edges[bin + 1]) / 2;
  }

  public double width(int bin) {
    return edges[bin + 1] - edges[bin];
  }

  /** The bin of an energy, or the nearest one outside the range. */
  public int indexOf(double energy) {
    int found = Arrays.binarySearch(edges, energy);
    return Math.max(0, Math.min(count() - 1, found >= 0 ? found : -found - 2));
  }
}
