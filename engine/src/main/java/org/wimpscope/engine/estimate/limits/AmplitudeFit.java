package org.wimpscope.engine.estimate.limits;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.fit.Interpolated;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.fit.SampleChannel;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Ragged;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.RangeModel;

/**
 * A WIMP of the chosen halo, fitted to amplitudes: χ² = Σ((A − σ a(m))/e)², plus the constraints of
 * the detectors' nuisance parameters. One serves one thread.
 */
public final class AmplitudeFit {
  /** A local best fit is listed if it gains this much χ² over no WIMP. */
  private static final double LEAST_GAIN = 4;

  /** One local best fit, in GeV and cm². */
  public record Solution(double mass, double crossSection, @JsonUnwrapped ChiSquared test) {}

  /**
   * Regions, with the masses that each of their separate parts spans.
   *
   * @param parts68 see {@link Regions#region68}
   */
  public record Islands(
      @JsonUnwrapped Regions regions,
      @JsonProperty("masses_68") List<Interval> parts68,
      @JsonProperty("masses_95") List<Interval> parts95) {}

  private final AmplitudeSearch search;

  /** Like detectors that have no parameter of their own stand as one. */
  private final List<Amplitudes> channels;

  private final double[][] measured;
  private final int bins;
  private final List<Double> grid;
  private final Lazy<RegionLevels> levels = new Lazy<>(() -> new RegionLevels(directions()));
  private final RegionScan scan;
  private final Lazy<List<Double>> minima;

  private AmplitudeFit(AmplitudeSearch search, List<Amplitudes> channels, List<Double> grid) {
    this.search = search;
    this.channels = channels;
    this.grid = grid;
    measured = channels.stream().map(each -> each.inErrors(each.values())).toArray(double[][]::new);
    bins = Arrays.stream(measured).mapToInt(each -> each.length).sum();
    scan =
        new RegionScan(
            Stream.concat(grid.stream(), Stream.of(MassEstimate.HEAVIEST)).toList(),
            masses -> masses.stream().map(this::signal).toList(),
            signal -> signal.model().data(measured),
            (mass, strength) -> levels.get().at(mass, strength));
    minima = new Lazy<>(() -> scan.minima(withoutWimp().chi2() - LEAST_GAIN));
  }

  public static Outcome<AmplitudeFit> of(AmplitudeSearch search, List<Amplitudes> all) {
    Map<List<Object>, Amplitudes> joined = new LinkedHashMap<>();
    for (Amplitudes each : all) {
      AmplitudeSearch.Source source = each.source();
      if (each.used().length > 0) {
        joined.merge(
            List.of(
                search.kindOf(source),
                source.gain(),
                source.ranges().factors(),
                source.systematics().parameters()),
            each.withoutLeaks(search.halo.sineShare()),
            Amplitudes::join);
      }
    }
    Set<RangeModel> kinds =
        joined.values().stream()
            .map(each -> search.kindOf(each.source()))
            .collect(Collectors.toSet());
    List<Double> grid =
        MassGrid.of(
            mass -> kinds.stream().filter(kind -> search.sees(kind, mass)).count(), true, true);
    return grid.isEmpty()
        ? Outcome.unavailable(Limit.UNSEEN)
        : SignalSearch.converged(
            () -> new AmplitudeFit(search, List.copyOf(joined.values()), grid));
  }

  /** For 1 cm², in units of the errors. */
  private double[] expected(double mass) {
    return channels.stream()
        .flatMapToDouble(
            each -> Arrays.stream(each.inErrors(search.amplitudes(each.source(), mass, 1))))
        .toArray();
  }

  /** Its signal is counted in errors of itself. */
  private SignalModel signal(double mass) {
    double[] expected = expected(mass);
    double perStrength = Math.sqrt(Vectors.dot(expected, expected));
    List<SampleChannel> all =
        channels.stream()
            .map(each -> channel(each, mass, perStrength > 0 ? 1 / perStrength : 0))
            .toList();
    return new SignalModel(new Model(List.of(Profile.SIGNAL), all, null), perStrength);
  }

  private SampleChannel channel(Amplitudes amplitudes, double mass, double unit) {
    AmplitudeSearch.Source source = amplitudes.source();
    AmplitudeSearch.Seasons seasons = search.seasons(source, mass);
    BiFunction<Double, double[][], Sample> sample =
        (sign, shapes) ->
            new Sample(
                    sign * unit * source.gain(),
                    List.of(Sample.Factor.of(Profile.SIGNAL)),
                    Interpolated.of(
                        source.systematics().parameters(),
                        source.systematics().morphing(),
                        Arrays.stream(shapes).map(amplitudes::inErrors).toArray(double[][]::new)))
                .times(source.ranges().factors());
    int size = amplitudes.used().length;
    return new SampleChannel(
        size,
        List.of(sample.apply(1.0, seasons.nearPeak()), sample.apply(-1.0, seasons.nearTrough())),
        Vectors.tabulate(size, bin -> 1));
  }

  /** The amplitudes against 0. */
  public ChiSquared withoutWimp() {
    return ChiSquared.of(Ragged.dot(measured, measured), bins).get();
  }

  /** The χ² that a WIMP of some GeV gains. */
  public double gain(double mass) {
    return Math.max(0, withoutWimp().chi2() - scan.deviance(mass));
  }

  /** In GeV. Where all masses fit alike, it is the one that needs the least cross section. */
  public double bestMass() {
    if (tellsMass() && !minima.get().isEmpty()) {
      return minima.get().get(0);
    }
    double least = scan.deviance(scan.bestMass());
    return grid.stream()
        .filter(
            mass -> !tellsMass() && scan.deviance(mass) < least + 1 && scan.crossSection(mass) > 0)
        .min(Comparator.comparingDouble(scan::crossSection))
        .orElse(scan.bestMass());
  }

  /** By the mass: the signal in units of the errors, and of length 1. */
  private SortedMap<Double, double[]> directions() {
    SortedMap<Double, double[]> directions = new TreeMap<>();
    for (double mass : Stream.concat(grid.stream(), Stream.of(MassEstimate.HEAVIEST)).toList()) {
      double[] signal = expected(mass);
      if (Vectors.dot(signal, signal) > 0) {
        directions.put(mass, Vectors.times(signal, 1 / Math.sqrt(Vectors.dot(signal, signal))));
      }
    }
    return directions;
  }

  /** The chance that noise gains as much at some mass. */
  public double pValue() {
    List<double[]> directions = List.copyOf(directions().values());
    double gain = gain(bestMass());
    return gain > 0 && !directions.isEmpty()
        ? Math.exp(new SearchPath(directions).logChance(gain))
        : 1;
  }

  /** False if all amplitudes are of one range in like detectors. */
  private boolean tellsMass() {
    return channels.stream()
            .flatMap(
                each ->
                    Arrays.stream(each.used())
                        .mapToObj(i -> List.of(each.source().ranges().readout(), i)))
            .distinct()
            .count()
        > 1;
  }

  /** Of a χ² for which the mass and the cross section were fitted. */
  private Outcome<ChiSquared> test(double chi2) {
    return ChiSquared.of(chi2, bins - (tellsMass() ? 2 : 1));
  }

  /** The same where nothing need be left to test: one amplitude can still have the wrong sign. */
  double pValueOf(double chi2) {
    return test(chi2).optional().map(ChiSquared::pValue).orElseGet(() -> Tails.chiSquared(chi2, 1));
  }

  /** True if even the best WIMP does not describe the amplitudes. */
  public boolean isPoor() {
    return ChiSquared.isImplausible(test(scan.deviance(bestMass())));
  }

  /** The best first. */
  public Outcome<List<Solution>> solutions() {
    if (!tellsMass()) {
      return Outcome.unavailable("one range of energies fits any mass");
    }
    return SignalSearch.converged(
        () ->
            minima.get().stream()
                .map(
                    mass ->
                        new Solution(
                            mass,
                            scan.crossSection(mass),
                            test(scan.deviance(mass))
                                .optional()
                                .orElse(new ChiSquared(scan.deviance(mass), 0, Double.NaN))))
                .toList());
  }

  public Outcome<Islands> regions() {
    return SignalSearch.converged(
        () -> {
          double mass = bestMass();
          Regions regions = scan.refined().regions(mass, test(scan.deviance(mass)));
          return new Islands(regions, scan.massRanges().get(0), scan.massRanges().get(1));
        });
  }

  /**
   * The cross sections of the 95% region, or else the 68% one, at a mass; null if there are none.
   */
  public @Nullable Interval across(double mass, boolean isOuter) {
    // The regions are measured from the very bottom.
    minima.get();
    return directions().isEmpty() ? null : scan.across(mass, isOuter);
  }

  /** The best in cm² at a mass. */
  public double crossSection(double mass) {
    return scan.crossSection(mass);
  }

  public double chi2(double mass, double crossSection) {
    return scan.deviance(mass, crossSection);
  }

  /** Those that were asked for, or else a grid. */
  public List<Double> masses() {
    return search.settings.masses().isEmpty() ? grid : search.settings.masses();
  }

  /** By CLs, at a mass in GeV. */
  public Outcome<Limit> limit(double mass) {
    SignalModel signal = signal(mass);
    if (!(signal.perStrength() > 0)) {
      return Outcome.unavailable(Limit.UNSEEN);
    }
    return SignalSearch.converged(
            () -> {
              Asymptotics formulas =
                  new Asymptotics(
                      signal.model(), signal.model().data(measured), search.settings.confidence());
              return new Limit(
                  formulas.observed() / signal.perStrength(),
                  Limit.PROFILE_LIKELIHOOD,
                  formulas.band(signal.perStrength()));
            })
        .flatMap(
            limit ->
                Double.isFinite(limit.value())
                    ? Outcome.of(limit)
                    : Outcome.unavailable(Limit.UNSEEN));
  }
}
