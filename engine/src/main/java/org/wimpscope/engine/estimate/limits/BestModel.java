package org.wimpscope.engine.estimate.limits;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.SpectrumFit;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Fit;
import org.wimpscope.engine.fit.Information;
import org.wimpscope.engine.fit.Jacobian;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.fit.SampleChannel;
import org.wimpscope.engine.fit.Scatter;
import org.wimpscope.engine.inference.Minima;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Ragged;
import org.wimpscope.engine.math.Roots;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Bins;

/**
 * A fit of the stated backgrounds, alone or with a WIMP in the chosen halo, and how well it fits.
 */
public final class BestModel {

  /** Of the significance, at which a verdict becomes an excess. */
  private static final double CLAIM = 3;

  /**
   * What an excess rests on.
   *
   * @param share by which the background under the signal must be wrong for it to fall below 3 σ
   * @param events the further background, of the signal's shape, that would do the same
   * @param detector the one that gives the largest part of it
   * @param isMost if that part is over a half
   * @param where in words: the energies or observables that hold four fifths of that
   */
  public record Margin(
      double share, double events, String detector, boolean isMost, String where) {}

  private final List<SearchedDetector> searched;
  private final double mass;
  private final double crossSection;
  private final Model model;
  private final Data data;
  private final Fit fit;
  private final Jacobian jacobian;
  private final double[][] means;
  private final double[][] signal;
  private final List<Scatter> scatters;

  /** The mass and the cross section, if they were fitted. */
  private final int ofSignal;

  BestModel(List<SearchedDetector> searched, double mass, SignalModel fitted, Data data, Fit fit) {
    this.searched = searched;
    this.mass = mass;
    crossSection = fit.values()[0] > 0 ? fit.values()[0] / fitted.perStrength() : 0;
    model = fitted.model();
    this.data = data;
    this.fit = fit;
    jacobian = model.at(fit.values(), data);
    means = jacobian.meansAsMeasured();
    scatters = IntStream.range(0, means.length).mapToObj(jacobian::scatter).toList();
    signal = Ragged.map(jacobian.column(0), perEvent -> perEvent * fit.values()[0]);
    ofSignal = fit.values()[0] > 0 ? 2 : 0;
  }

  public boolean hasSignal() {
    return ofSignal > 0;
  }

  /** Pearson's χ² with the constraints, and its degrees of freedom. */
  private record Test(double chi2, int freedom) {
    Test plus(Test other) {
      return new Test(chi2 + other.chi2, freedom + other.freedom);
    }

    Outcome<ChiSquared> outcome() {
      return ChiSquared.of(chi2, freedom);
    }
  }

  private Test ofParameter(int index) {
    Parameter each = model.parameters().get(index);
    return new Test(
        Math.pow((fit.values()[index] - each.stated()) / each.error(), 2),
        each.isConstrained() ? 0 : -1);
  }

  private Test ofDetector(int k) {
    // The times take up some of what is fitted, so none of it is held against the spectrum.
    return Stream.concat(
            searched.get(k).timeModel() != null
                ? Stream.empty()
                : model.local(k).mapToObj(this::ofParameter),
            bins(k).stream()
                .filter(bin -> scatters.get(k).isNormal() || bin.fit() >= SpectrumFit.MIN_EXPECTED)
                .map(bin -> new Test(bin.residual() * bin.residual(), 1)))
        .reduce(new Test(0, 0), Test::plus);
  }

  private List<SpectrumFit.Bin> bins(int k) {
    SearchedDetector own = searched.get(k);
    return SpectrumFit.joined(
        own.bins(),
        own.spectrum(data.counts()[k]),
        own.spectrum(means[k]),
        own.timeModel() == null ? scatters.get(k) : Scatter.poisson(own.spectrum(means[k])),
        own.spectrum(signal[k]),
        1);
  }

  /** Of all detectors together. */
  public Outcome<ChiSquared> goodnessOfFit() {
    return Stream.concat(
            model.shared().skip(1).mapToObj(this::ofParameter),
            IntStream.range(0, means.length).mapToObj(this::ofDetector))
        .reduce(new Test(0, -ofSignal), Test::plus)
        .outcome();
  }

  /**
   * Those of the detectors that fail their χ², or have a run of bins or a pull that is far off.
   * Each test pays for the number of detectors. If only all together fail, all are listed.
   */
  public List<Misfit> misfits() {
    double level = ChiSquared.IMPLAUSIBLE / means.length;
    List<Misfit> all = new ArrayList<>();
    List<Misfit> failed = new ArrayList<>();
    Lazy<double[][]> stated = new Lazy<>(this::asStated);
    for (int k = 0; k < means.length; k++) {
      List<Parameter> own =
          model.channels().get(k).parameters().stream().filter(Parameter::isConstrained).toList();
      boolean isPulled =
          own.stream()
              .anyMatch(
                  each -> own.size() * Tails.twoSided(model.valueOf(each, fit.values())) < level);
      // A pull hides what it was pulled by.
      Misfit worst = worstRun(k, isPulled ? stated.get()[k] : means[k]);
      all.add(worst);
      // There are three runs for each bin.
      if (isPulled
          || 3 * means[k].length * Tails.twoSided(worst.significance()) < level
          || ofDetector(k).outcome().optional().filter(test -> test.pValue() < level).isPresent()) {
        failed.add(worst);
      }
    }
    return failed.isEmpty() && ChiSquared.isImplausible(goodnessOfFit()) ? all : failed;
  }

  /** Those of the detectors that would take far more signal than all together do. */
  public List<Misfit> aboveTheRest() {
    double level = ChiSquared.IMPLAUSIBLE / means.length;
    return IntStream.range(0, means.length)
        .filter(k -> means.length > 1 && Tails.chiSquared(gainOfMoreSignal(k), 1) / 2 < level)
        .mapToObj(k -> worstRun(k, means[k]))
        .toList();
  }

  private double gainOfMoreSignal(int k) {
    double[] counts = data.counts()[k];
    DoubleUnaryOperator deviance =
        more ->
            IntStream.range(0, counts.length)
                .mapToDouble(
                    bin ->
                        scatters
                            .get(k)
                            .deviance(
                                bin, bin + 1, counts[bin], means[k][bin] + more * signal[k][bin]))
                .sum();
    // In factors of about 2, which is close enough for a test.
    double none = deviance.applyAsDouble(0);
    return DoubleStream.iterate(1e-4, more -> more < 1e6, more -> 2 * more)
        .map(more -> none - deviance.applyAsDouble(more))
        .takeWhile(gain -> gain >= 0)
        .max()
        .orElse(0);
  }

  /** The means with every constrained parameter back at its stated value. */
  private double[][] asStated() {
    double[] stated = model.stated();
    return model
        .at(
            Vectors.tabulate(
                stated.length,
                i -> model.parameters().get(i).isConstrained() ? stated[i] : fit.values()[i]))
        .means();
  }

  /** The bins [from, to) of a detector. */
  private record Run(int from, int to, double count, double mean, double sigmas) {}

  private Run run(int k, int from, int to, double[] expected) {
    double count = Arrays.stream(data.counts()[k], from, to).sum();
    double mean = Arrays.stream(expected, from, to).sum();
    return new Run(
        from,
        to,
        count,
        mean,
        Math.copySign(Math.sqrt(scatters.get(k).deviance(from, to, count, mean)), count - mean));
  }

  /** Of 1, 2, 4 and more bins, each half over the last. */
  private Stream<Run> runs(int k, double[] expected) {
    int size = expected.length;
    return IntStream.iterate(1, length -> length < 2 * size, length -> 2 * length)
        .boxed()
        .flatMap(
            length ->
                IntStream.iterate(
                        0,
                        from -> from == 0 || from + length / 2 < size,
                        from -> from + Math.max(1, length / 2))
                    .mapToObj(from -> run(k, from, Math.min(size, from + length), expected)));
  }

  private Misfit worstRun(int k, double[] expected) {
    Run worst =
        runs(k, expected)
            .max(Comparator.comparingDouble(run -> Math.abs(run.sigmas())))
            .orElseThrow();
    Bins bins = searched.get(k).bins();
    double[] span = bins.span(worst.from, worst.to);
    return new Misfit(
        searched.get(k).name(),
        span[0],
        span[1],
        bins.where(worst.from, worst.to, 3),
        worst.count,
        worst.mean,
        worst.sigmas());
  }

  /** The edges of the first detector's most significant excess, with its wings. */
  int[] largestExcess() {
    Run core = runs(0, means[0]).max(Comparator.comparingDouble(Run::sigmas)).orElseThrow();
    IntPredicate isHigh =
        bin -> bin >= 0 && bin < means[0].length && run(0, bin, bin + 1, means[0]).sigmas() > 2;
    int from = core.from - (int) IntStream.iterate(core.from - 1, isHigh, bin -> bin - 1).count();
    int to = core.to + (int) IntStream.iterate(core.to, isHigh, bin -> bin + 1).count();
    // Wings that no test can see would still raise the fitted background, and so lower a limit.
    int wing = (to - from) / 2;
    return new int[] {Math.max(0, from - wing), Math.min(means[0].length, to + wing)};
  }

  /**
   * The signal's gain in deviance if a share of it were background, for exactly the fitted events.
   */
  private double gain(double share) {
    double sum = 0;
    for (int k = 0; k < means.length; k++) {
      for (int bin = 0; bin < means[k].length; bin++) {
        sum +=
            scatters
                .get(k)
                .deviance(
                    bin,
                    bin + 1,
                    means[k][bin],
                    Math.max(1e-300, means[k][bin] - (1 - share) * signal[k][bin]));
      }
    }
    return sum;
  }

  /** For an excess of some global and local significance. Its share is (1 − 3/Z) Σ(s²/b) / Σs. */
  public Margin margin(double sigmas, double local) {
    double left = gain(0) * Math.pow((CLAIM + local - sigmas) / local, 2);
    double events =
        gain(0) > left
            ? fit.values()[0] * Roots.between(share -> gain(share) - left, 0, 1, 1e-6)
            : 0;
    double[][] weights = new double[means.length][];
    Arrays.setAll(
        weights,
        k ->
            Vectors.tabulate(
                means[k].length,
                bin ->
                    Math.pow(signal[k][bin], 2)
                        / Math.max(
                            1e-9,
                            Math.max(0, scatters.get(k).means()[bin] - signal[k][bin])
                                + scatters.get(k).further()[bin])));
    double[] sums = Vectors.tabulate(weights.length, k -> -Vectors.sum(weights[k]));
    int most = Minima.among(sums, 0)[0];
    double[] below = Vectors.cumulative(searched.get(most).spectrum(weights[most]));
    Bins bins = searched.get(most).bins();
    return new Margin(
        (1 - CLAIM / sigmas)
            * -Vectors.sum(sums)
            / Arrays.stream(signal).mapToDouble(Vectors::sum).sum(),
        events,
        searched.get(most).name(),
        sums[most] / Vectors.sum(sums) > 0.5,
        bins.where(
            (int) Vectors.placeOf(below, -0.1 * sums[most]),
            Math.min(bins.size(), (int) Vectors.placeOf(below, -0.9 * sums[most]) + 1),
            2));
  }

  private Information information(boolean isSignalHeld) {
    double[] precisions = model.precisions();
    precisions[0] = isSignalHeld ? Double.POSITIVE_INFINITY : 0;
    return Information.of(
        jacobian, Ragged.map(jacobian.variances(), variance -> 1 / variance), precisions);
  }

  /** The spectra, the backgrounds and the pulls. */
  public SpectrumFit describe() {
    Information information = information(ofSignal == 0);
    Function<List<Sample.Factor>, Measurement> product =
        factors -> {
          double[] gradient = model.gradient(factors, fit.values());
          return new Measurement(
              model.product(factors, fit.values()),
              factors.isEmpty()
                  ? 0
                  : Math.sqrt(Vectors.dot(gradient, information.solve(gradient))));
        };
    Map<String, SpectrumFit.OfDetector> detectors = new LinkedHashMap<>();
    for (int k = 0; k < means.length; k++) {
      SearchedDetector each = searched.get(k);
      detectors.put(
          each.name(),
          SpectrumFit.OfDetector.of(
              each.detector(),
              each.channel(),
              1,
              product,
              bins(k),
              ofDetector(k).outcome(),
              () ->
                  each.inCells(mass, crossSection)
                      .at(parameter -> model.valueOf(parameter, fit.values()))));
    }
    return new SpectrumFit(
        detectors,
        goodnessOfFit(),
        byConstraint(i -> new Measurement(fit.values()[i], Math.sqrt(information.variance(i)))));
  }

  /** By name, for the detectors whose likelihood is in time and energy. */
  public Map<String, FitInTime> inTime() {
    Lazy<Information> information = new Lazy<>(() -> information(ofSignal == 0));
    Map<String, FitInTime> fits = new LinkedHashMap<>();
    for (int k = 0; k < means.length; k++) {
      SearchedDetector own = searched.get(k);
      SampleChannel channel = (SampleChannel) model.channels().get(k);
      if (own.timeModel() != null) {
        fits.put(
            own.name(),
            new FitInTime(
                own,
                mass,
                data.counts()[k],
                means[k],
                signal[k],
                own.channel().backgrounds().stream()
                    .map(
                        each ->
                            Vectors.times(
                                channel.shape(
                                    each, parameter -> model.valueOf(parameter, fit.values())),
                                each.size() * model.product(each.factors(), fit.values())))
                    .toList(),
                parameter ->
                    new Measurement(
                        model.valueOf(parameter, fit.values()),
                        Math.sqrt(information.get().variance(model.indexOf(parameter))))));
      }
    }
    return fits;
  }

  /** By name: the share by which the signal moves if a parameter is one fitted error higher. */
  Map<String, Double> impacts() {
    Information information = information(false);
    double[] covariances =
        information.solve(Vectors.tabulate(jacobian.size(), i -> i == 0 ? 1 : 0));
    return byConstraint(i -> covariances[i] / Math.sqrt(information.variance(i)) / fit.values()[0]);
  }

  private <T> Map<String, T> byConstraint(IntFunction<T> value) {
    Map<String, T> named = new LinkedHashMap<>();
    IntStream.range(0, jacobian.size())
        .filter(i -> model.parameters().get(i).isConstrained())
        .forEach(i -> named.put(model.parameters().get(i).name(), value.apply(i)));
    return named;
  }
}
