package org.wimpscope.engine.detector;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.physics.Deposit;

/**
 * How recoils become recorded events, in the order in which the effects act. Energies are in keV.
 *
 * @param recoilEfficiency against the true recoil energy
 * @param recordedEfficiency against the recorded energy
 * @param backgroundHalfLife in days, of the components that state none. It is used in simulation
 *     only, and infinite for a steady background
 * @param energyStep to whose multiples the recorded energies were rounded; 0 if they were not
 * @param grid null unless it records observables; it then stands for the quenching, the resolution
 *     and the recorded efficiency
 * @param signal null unless it takes the place of the built-in WIMP
 * @param runs null unless it states them; the rest is then what {@link Runs#common} gives
 */
public record Response(
    Efficiency recoilEfficiency,
    Quenching quenching,
    Resolution blur,
    Efficiency recordedEfficiency,
    List<Background> backgrounds,
    double backgroundHalfLife,
    Uncertainty uncertainty,
    double energyStep,
    @Nullable GridResponse grid,
    @Nullable SignalSpectra signal,
    @Nullable Runs runs,
    DataKind kind)
    implements Serializable {
  public static final Response IDEAL =
      new Response(null, null, Double.POSITIVE_INFINITY, Quenching.none(), 0);

  public Response {
    backgrounds = List.copyOf(backgrounds);
  }

  /** Of events, and without runs. */
  public Response(
      Efficiency recoilEfficiency,
      Quenching quenching,
      Resolution blur,
      Efficiency recordedEfficiency,
      List<Background> backgrounds,
      double backgroundHalfLife,
      Uncertainty uncertainty,
      double energyStep,
      @Nullable GridResponse grid,
      @Nullable SignalSpectra signal) {
    this(
        recoilEfficiency,
        quenching,
        blur,
        recordedEfficiency,
        backgrounds,
        backgroundHalfLife,
        uncertainty,
        energyStep,
        grid,
        signal,
        null,
        DataKind.EVENTS);
  }

  /** Of a detector that records energies, without rounding. */
  public Response(
      Efficiency recoilEfficiency,
      Quenching quenching,
      Resolution blur,
      Efficiency recordedEfficiency,
      List<Background> backgrounds,
      double backgroundHalfLife,
      Uncertainty uncertainty) {
    this(
        recoilEfficiency,
        quenching,
        blur,
        recordedEfficiency,
        backgrounds,
        backgroundHalfLife,
        uncertainty,
        0,
        null,
        null);
  }

  /**
   * A detector in which nothing is uncertain.
   *
   * @param efficiency against the recorded energy; null for 1
   * @param background counts/day/kg/keV as recorded; null for none
   * @param resolution the Gaussian σ
   */
  public Response(
      @Nullable Curve efficiency,
      @Nullable Curve background,
      double backgroundHalfLife,
      Quenching quenching,
      double resolution) {
    this(
        Efficiency.PERFECT,
        quenching,
        Resolution.constant(resolution),
        Efficiency.of(efficiency),
        background == null ? List.of() : List.of(Background.exact(background)),
        backgroundHalfLife,
        Uncertainty.NONE);
  }

  /** Each configuration of its runs keeps its own background of the same name. */
  public Response withBackgrounds(List<Background> others) {
    return with(
        others,
        uncertainty,
        runs == null
            ? null
            : runs.map(each -> each.withBackgrounds(others.stream().map(each::ownLike).toList())));
  }

  private Background ownLike(Background other) {
    return backgrounds.stream()
        .filter(each -> each.name().equals(other.name()))
        .findAny()
        .orElse(other);
  }

  /** With each background changed, also in the configurations of its runs. */
  public Response mapBackgrounds(BiFunction<Response, Background, Background> change) {
    return replaceBackgrounds((of, each) -> List.of(change.apply(of, each)));
  }

  /** The same with any number in the place of each. */
  public Response replaceBackgrounds(BiFunction<Response, Background, List<Background>> change) {
    return with(
        backgrounds.stream().flatMap(each -> change.apply(this, each).stream()).toList(),
        uncertainty,
        runs == null ? null : runs.map(each -> each.replaceBackgrounds(change)));
  }

  Response with(List<Background> others, Uncertainty uncertain, @Nullable Runs changed) {
    return new Response(
        recoilEfficiency,
        quenching,
        blur,
        recordedEfficiency,
        others,
        backgroundHalfLife,
        uncertain,
        energyStep,
        grid,
        signal,
        changed,
        kind);
  }

  /** Also in the configurations of its runs. */
  public Response withKind(DataKind other) {
    return new Response(
        recoilEfficiency,
        quenching,
        blur,
        recordedEfficiency,
        backgrounds,
        backgroundHalfLife,
        uncertainty,
        energyStep,
        grid,
        signal,
        runs == null ? null : runs.map(each -> each.withKind(other)),
        other);
  }

  public Response withEnergyStep(double step) {
    return new Response(
        recoilEfficiency,
        quenching,
        blur,
        recordedEfficiency,
        backgrounds,
        backgroundHalfLife,
        uncertainty,
        step,
        grid,
        signal,
        runs,
        kind);
  }

  /** True if it is not the same in all runs. */
  public boolean changesWithRuns() {
    return runs != null && runs.changesResponse();
  }

  /** Null if it records an energy. */
  public @Nullable Observables observables() {
    return grid == null ? null : grid.observables();
  }

  /** Null unless it has matrices for such deposits. */
  public GridResponse.@Nullable Recording recording(Deposit deposit) {
    return grid instanceof GridResponse.Matrices all
        ? all.recordings().stream().filter(each -> each.deposit() == deposit).findAny().orElse(null)
        : null;
  }

  public Quenching quenchingOf(Deposit deposit) {
    return deposit == Deposit.NUCLEAR ? quenching : Quenching.none();
  }

  /** Those in GeV at which it brings ready signals; empty if it takes any recoil. */
  public List<Double> signalMasses() {
    return grid instanceof GridResponse.Signals signals
        ? signals.masses()
        : signal == null ? List.of() : signal.masses();
  }

  /** The parameters of the grid's anchors. */
  public List<CellTable.Variation> variations() {
    return grid == null
        ? List.of()
        : grid.tables().stream().flatMap(each -> each.variations().stream()).toList();
  }

  /** The efficiency at the recorded energy if it is one curve for all elements; else null. */
  public @Nullable Curve efficiency() {
    List<Efficiency.Factor> factors = recordedEfficiency.factors();
    return factors.size() == 1
            && factors.get(0).element() == null
            && recordedEfficiency.turnOns().isEmpty()
        ? factors.get(0).curve()
        : null;
  }

  /** The background if it is one rate; else null. */
  public @Nullable Curve background() {
    return backgrounds.size() == 1 && backgrounds.get(0).shape() instanceof Background.Rate rate
        ? rate.curve()
        : null;
  }

  /** The resolution at no energy, which is all of it if it is constant. */
  public double resolution() {
    return blur.sigma(0);
  }

  /** The part of the efficiency that all elements share. */
  public double efficiencyAt(double energy) {
    return recordedEfficiency.at("", energy);
  }

  /** The backgrounds that are given as rates, in counts/day/kg/keV. */
  public double backgroundAt(double energy) {
    return backgrounds.stream()
        .mapToDouble(
            each -> each.shape() instanceof Background.Rate rate ? rate.curve().at(energy) : 0)
        .sum();
  }

  /** True if a recorded energy names one recoil energy, and all that is known is known exactly. */
  public boolean isPlain() {
    return grid == null
        && !changesWithRuns()
        && signal == null
        && blur.isSharp()
        && energyStep == 0
        && recoilEfficiency.isPerfect()
        && !hasConstraints()
        && !hasStatisticalErrors()
        && kind.equals(DataKind.EVENTS)
        && backgrounds.stream().allMatch(each -> each.isRate() && !each.hasFreeSize());
  }

  /** True if a background comes from a finite sample. */
  public boolean hasStatisticalErrors() {
    return backgrounds.stream().anyMatch(each -> each.errors() != null);
  }

  /** True if its signal has a line, and nothing that would spread it. */
  public boolean hasLineWithoutWidth() {
    return grid == null && blur.isSharp() && signal != null && signal.lines().findAny().isPresent();
  }

  /** True if a background is given as a rate whose size matters. */
  public boolean needsExposure() {
    return backgrounds.stream().anyMatch(each -> each.isRate() && !each.isFree());
  }

  /** All that are constrained. */
  public Stream<Nuisance> nuisances() {
    if (runs != null) {
      return runs.configurations().stream().flatMap(Response::nuisances);
    }
    return Stream.of(
            uncertainty.all().stream().map(Uncertainty.Effect::nuisance),
            uncertainty.tables().stream().map(Uncertainty.Anchored::nuisance),
            Stream.concat(
                    variations().stream(),
                    backgrounds.stream().flatMap(each -> each.variations().stream()))
                .map(CellTable.Variation::nuisance),
            backgrounds.stream()
                .flatMap(each -> Stream.concat(each.ofSize().stream(), each.ofShape().stream())))
        .flatMap(each -> each);
  }

  /** Those that the study gives, of constraints and of free factors. */
  public Set<String> parameterNames() {
    return Stream.concat(
            nuisances(), backgrounds.stream().flatMap(each -> each.normalisations().stream()))
        .map(Nuisance::name)
        .filter(Objects::nonNull)
        .collect(Collectors.toSet());
  }

  /** True if an ensemble has something to draw anew for each experiment. */
  public boolean hasConstraints() {
    return nuisances().findAny().isPresent();
  }

  /** The corrections that the default estimators make and the published ones do not. */
  public List<String> corrections() {
    List<String> names = new ArrayList<>();
    if (!recordedEfficiency.isPerfect() || !recoilEfficiency.isPerfect()) {
      names.add("efficiency");
    }
    if (!backgrounds.isEmpty()) {
      names.add("background");
    }
    if (!quenching.equals(Quenching.none())) {
      names.add("quenching");
    }
    if (!blur.isSharp()) {
      names.add("resolution");
    }
    if (energyStep > 0) {
      names.add("rounding");
    }
    if (changesWithRuns()) {
      names.add("runs");
    }
    return names;
  }
}
