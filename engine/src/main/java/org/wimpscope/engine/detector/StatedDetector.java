package org.wimpscope.engine.detector;

import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Deposit;
import org.wimpscope.engine.physics.Description;

/** All that is stated of a detector, with its defaults. */
public final class StatedDetector {
  private StatedDetector() {}

  public static Description of(Detector detector) {
    Exposure exposure = detector.exposure();
    LiveTime live = exposure.liveTime();
    Description keys =
        new Description()
            .with("target", detector.target().name())
            .with(
                "energy_range",
                detector.gridCells() > 0 ? null : List.of(detector.low(), detector.high()))
            .with("mass_kg", exposure.massKg())
            .with("exposure_kg_days", exposure.total())
            .with(
                "live_time",
                live == null
                    ? "first event to last"
                    : new Description()
                        .with("periods", live.periods().size())
                        .with("live_days", live.liveDays()));
    Runs runs = detector.response().runs();
    if (runs != null) {
      keys.with(
          "runs",
          new Description()
              .with("used", runs.all().size())
              .with("rejected", runs.rejected())
              .with("configurations", runs.configurations().size())
              .with("triggers", runs.all().stream().map(Run::trigger).distinct().count()));
    }
    return add(detector.response(), keys);
  }

  /** Adds the keys of a response. */
  public static Description add(Response response, Description keys) {
    keys.with("recoil_efficiency", of(response.recoilEfficiency()));
    GridResponse grid = response.grid();
    if (grid == null) {
      keys.with("quenching", of(response.quenching()))
          .with(
              "resolution",
              response.blur() instanceof Resolution.Tabulated given
                  ? given.table()
                  : response.blur())
          .with("efficiency", of(response.recordedEfficiency()))
          .with(
              "energy_step",
              response.energyStep() > 0 ? response.energyStep() : "found from the events");
    } else {
      add(grid, keys);
    }
    SignalSpectra signal = response.signal();
    Description backgrounds = new Description();
    response.backgrounds().forEach(each -> backgrounds.with(each.name(), of(each)));
    DataKind kind = response.kind();
    return keys.with("control_region", kind.isControlRegion() ? true : null)
        .with("net_errors", kind.isNet() ? kind.netErrors() : null)
        .with("counting", kind.isCount() ? true : null)
        .with(
            "signal",
            signal == null
                ? null
                : new Description()
                    .with("deposit", signal.deposit())
                    .with("masses", signal.masses()))
        .with("background", backgrounds)
        .with("background_half_life_days", finite(response.backgroundHalfLife()))
        .with("uncertainty", of(response));
  }

  private static void add(GridResponse grid, Description keys) {
    Description axes = new Description();
    for (Observables.Axis axis : grid.observables().axes()) {
      axes.with(
          axis.name(),
          new Description()
              .with("from", axis.edges()[0])
              .with("to", axis.edges()[axis.bins()])
              .with("bins", axis.bins()));
    }
    keys.with("observables", axes);
    if (grid instanceof GridResponse.Matrices matrices) {
      matrices
          .recordings()
          .forEach(
              each ->
                  keys.with(
                      each.deposit() == Deposit.ELECTRON ? "electron_range" : "recoil_range",
                      List.of(each.low(), each.high())));
    } else if (grid instanceof GridResponse.Signals signals) {
      keys.with("signal", new Description().with("masses", signals.masses()));
    }
  }

  private static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }

  /** A product, by the element that each factor is for. */
  private static Object of(Efficiency efficiency) {
    return efficiency.isPerfect()
        ? 1
        : Stream.concat(
                efficiency.factors().stream()
                    .map(
                        each ->
                            new Description()
                                .with(requireNonNullElse(each.element(), "all"), each.curve())),
                efficiency.turnOns().stream()
                    .map(
                        each ->
                            new Description()
                                .with("turn_on", each.middle())
                                .with("width", each.width())
                                .with("plateau", each.plateau())))
            .toList();
  }

  private static Object of(Quenching quenching) {
    if (quenching instanceof Quenching.ByElement parts) {
      Description elements = new Description();
      new TreeMap<>(parts.elements()).forEach((symbol, own) -> elements.with(symbol, of(own)));
      return elements;
    }
    return quenching instanceof Quenching.Constant constant
        ? constant.value()
        : quenching instanceof Quenching.Tabulated given ? given.table() : "lindhard";
  }

  private static Description of(Background background) {
    Description keys = new Description();
    Background.Shape shape = background.shape();
    double share = background.share();
    if (shape instanceof Background.Rate rate) {
      keys.with("rate", rate.curve()).with("scaled_by", share == 1 ? null : share);
    } else if (shape instanceof Background.Exponential own) {
      keys.with("exponential", own.scale()).with("events", share * own.events());
    } else if (shape instanceof Background.Line own) {
      keys.with("line", own.energy()).with("events", share * own.events());
    } else if (shape instanceof Background.Template own) {
      keys.with(
          "template",
          new Description()
              .with(
                  own.isRate() ? "events_per_kg_day" : "events",
                  share * Vectors.sum(own.table().stated()[0])));
    } else if (shape instanceof Background.Scattering own) {
      keys.with("neutrinos", own.neutrinos().spectrum()).with("solar", own.neutrinos().isSolar());
    }
    return keys.with(
            "uncertainty",
            background.isLowerBound()
                ? "at-least"
                : background.isFree() ? "free" : of(background.ofSize()))
        .with("shape_uncertainty", of(background.ofShape()))
        .with(
            "anchors",
            background.variations().isEmpty()
                ? null
                : of(background.variations().stream().map(CellTable.Variation::nuisance).toList()))
        .with(
            "free_factors",
            background.normalisations().isEmpty()
                ? null
                : background.normalisations().stream().map(Nuisance::name).toList())
        .with(
            "effective_events",
            background.errors() == null
                ? null
                : (double)
                    Math.round(
                        Arrays.stream(background.errors().events())
                            .filter(each -> each < StatisticalErrors.EXACT)
                            .sum()))
        .with("follows_scale", background.followsScale())
        .with("follows_efficiency", background.followsEfficiency() ? true : null)
        .with(
            "half_life_days",
            background.hasFreeHalfLife() ? "free" : finite(background.halfLife()));
  }

  /** The uncertainties. */
  private static Description of(Response response) {
    Description keys = new Description();
    for (Uncertainty.Quantity quantity : Uncertainty.Quantity.values()) {
      List<Description> effects =
          response.uncertainty().all().stream()
              .filter(each -> each.quantity() == quantity)
              .map(each -> of(each.nuisance()).with("element", each.element()))
              .toList();
      keys.with(quantity.name().toLowerCase(Locale.ROOT), effects.isEmpty() ? 0 : effects);
    }
    List<Nuisance> anchored =
        Stream.concat(
                response.uncertainty().tables().stream().map(Uncertainty.Anchored::nuisance),
                response.variations().stream().map(CellTable.Variation::nuisance))
            .toList();
    return keys.with("anchors", anchored.isEmpty() ? null : of(anchored));
  }

  private static Object of(List<Nuisance> nuisances) {
    return nuisances.isEmpty() ? 0 : nuisances.stream().map(StatedDetector::of).toList();
  }

  private static Description of(Nuisance nuisance) {
    boolean isBounded = Double.isFinite(nuisance.low()) || Double.isFinite(nuisance.high());
    return new Description()
        .with("name", nuisance.name())
        .with("size", nuisance.size())
        .with("range", isBounded ? List.of(nuisance.low(), nuisance.high()) : null);
  }
}
