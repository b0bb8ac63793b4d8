package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.engine.analysis.SpectrumParts;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.SpectrumFit;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.report.Figure;
import org.wimpscope.jobs.report.Listing;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.Plot.Axis;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Rounding;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.AnalyzeResults;
import org.wimpscope.jobs.study.FigureKind;

/** Each detector's recorded energies, their best fit, and the backgrounds that it finds. */
final class SpectrumTopic implements Topic<AnalyzeResults> {
  /** A spectrum that spans more than this factor gets a logarithmic axis. */
  private static final double STEEP = 30;

  /** So do energies that span more than this. */
  private static final double WIDE = 100;

  /** That axis ends so far below the events, however far a line or a signal falls. */
  private static final int DECADES_BELOW = 1;

  private static Outcome<Results.FittedSpectrum> fit(Results.DetectorResult detector) {
    return requireNonNull(detector.fit());
  }

  private static Map<String, SpectrumFit.Component> backgrounds(Results.DetectorResult detector) {
    return detector.backgrounds() == null
        ? Map.of()
        : detector.backgrounds().optional().orElse(Map.of());
  }

  private static Map<String, List<SpectrumParts.Bin>> components(Results.DetectorResult detector) {
    return Optional.ofNullable(detector.parts()).map(SpectrumParts::components).orElse(Map.of());
  }

  private static Optional<SpectrumParts.ExcludedSignal> excluded(Results.DetectorResult detector) {
    return Optional.ofNullable(detector.parts()).map(SpectrumParts::excludedSignal);
  }

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    return List.of(
        Detectors.list("spectrum", Results.DetectorResult::spectrum),
        Detectors.list("spectrum-fit", each -> fit(each).map(Results.FittedSpectrum::bins)),
        Detectors.table("backgrounds", (each, rows) -> rows.addAll("component", backgrounds(each))),
        Detectors.table(
            "spectrum-components",
            (each, rows) ->
                components(each)
                    .forEach((name, bins) -> rows.with("component", name).addAll(bins))),
        Detectors.table(
            "excluded-signal",
            (each, rows) ->
                excluded(each)
                    .ifPresent(
                        signal ->
                            rows.with("mass", signal.mass())
                                .with("cross_section", signal.crossSection())
                                .addAll(signal.bins()))));
  }

  @Override
  public List<Section> sections(AnalyzeResults results) {
    return Detectors.sections(results.analysis().detectors(), SpectrumTopic::section);
  }

  private static Section section(Results.DetectorResult detector) {
    Figure backgrounds =
        new Listing<>("Backgrounds, in events", "backgrounds", backgrounds(detector).entrySet())
            .column("component", Map.Entry::getKey)
            .column("stated", row -> row.getValue().stated())
            .column(
                "fitted", row -> new Measurement(row.getValue().value(), row.getValue().error()));
    boolean isOfEnergy = detector.grid() == null;
    if (!fit(detector).isKnown()) {
      return Section.of(
              "Spectrum",
              "",
              withParts(
                  recorded(isOfEnergy ? Detectors.orNone(detector.spectrum()) : List.of()),
                  detector))
          .explaining("No fit", fit(detector));
    }
    Results.FittedSpectrum fit = fit(detector).get();
    List<SpectrumFit.Bin> bins = isOfEnergy ? fit.bins() : List.of();
    ToDoubleFunction<SpectrumFit.Bin> centre = bin -> (bin.low() + bin.high()) / 2;
    boolean hasSignal = bins.stream().anyMatch(bin -> bin.fit() > bin.background() * (1 + 1e-9));
    String goodness =
        fit.goodnessOfFit()
            .optional()
            .map(
                test ->
                    " χ² = "
                        + Digits.of(test.chi2(), 3)
                        + " for "
                        + test.degreesOfFreedom()
                        + " degrees of freedom, "
                        + Rounding.pValue(test.pValue())
                        + ".")
            .orElse("");
    return Section.of(
        "Spectrum",
        "The best fit, with the background. Its signal is of any halo at the WIMP mass; without a"
            + " mass, it is of the chosen halo, or none."
            + goodness,
        withParts(
            plot(
                    "Recorded energies and their fit",
                    "spectrum-fit",
                    bins,
                    bin -> new Interval(bin.low(), bin.high()),
                    SpectrumFit.Bin::events,
                    bin -> requireNonNullElse(bin.eventsError(), Math.sqrt(bin.events())),
                    bin ->
                        hasSignal && detector.backgrounds() != null ? bin.background() : Double.NaN)
                .add(
                    Trace.line(
                            hasSignal ? "fit" : "fitted background",
                            bins,
                            centre,
                            bin -> bin.fit() / (bin.high() - bin.low()))
                        .colour(0)),
            detector),
        new Plot("Pulls", "spectrum-fit", Labels.ENERGY, Axis.linear("(events − fit) / error"))
            .levels(-2, 0, 2)
            .add(
                Trace.points("residual", bins, centre, SpectrumFit.Bin::residual)
                    .colour(Trace.BLACK)),
        backgrounds);
  }

  /** The excluded signal is drawn alone, and not on top of the background. */
  private static Plot withParts(Plot plot, Results.DetectorResult detector) {
    plot.holdY(DECADES_BELOW);
    int colour = 2;
    for (String name : Detectors.drawn(components(detector).keySet())) {
      plot.add(
          part(name, requireNonNull(components(detector).get(name)))
              .colour(2 + colour++ % 4)
              .dash(2));
    }
    Optional<String> wimp = excluded(detector).map(signal -> Digits.of(signal.mass(), 3) + " GeV");
    excluded(detector)
        .ifPresent(
            signal -> plot.add(part("excluded WIMP, " + wimp.get(), signal.bins()).colour(1)));
    return plot.main(
        FigureKind.SPECTRUM,
        "The recorded energies"
            + (fit(detector).isKnown() ? ", with their best fit." : ".")
            + wimp.map(
                    mass ->
                        " The signal of a WIMP of "
                            + mass
                            + " is drawn alone, at the cross section of the upper limit.")
                .orElse(""));
  }

  private static Trace<SpectrumParts.Bin> part(String name, List<SpectrumParts.Bin> bins) {
    return Trace.line(
        name,
        bins,
        bin -> (bin.low() + bin.high()) / 2,
        bin -> bin.events() / (bin.high() - bin.low()));
  }

  private static Plot recorded(List<Results.SpectrumBin> bins) {
    return plot(
        "Recorded energies",
        "spectrum",
        bins,
        bin -> new Interval(bin.low(), bin.high()),
        bin -> (double) bin.events(),
        bin -> Math.sqrt((double) bin.events()),
        bin -> Trace.number(bin.background()));
  }

  private static <T> Plot plot(
      String title,
      String csv,
      List<T> bins,
      Function<T, Interval> edges,
      ToDoubleFunction<T> events,
      ToDoubleFunction<T> error,
      ToDoubleFunction<T> background) {
    UnaryOperator<ToDoubleFunction<T>> perKev =
        count -> bin -> count.applyAsDouble(bin) / edges.apply(bin).width();
    ToDoubleFunction<T> centre = bin -> edges.apply(bin).low() + edges.apply(bin).width() / 2;
    DoubleSummaryStatistics rates =
        bins.stream().mapToDouble(perKev.apply(events)).summaryStatistics();
    String label = "spectrum (events/keV)";
    double lowest = bins.isEmpty() ? 0 : edges.apply(bins.get(0)).low();
    boolean isWide = lowest > 0 && edges.apply(bins.get(bins.size() - 1)).high() > WIDE * lowest;
    return new Plot(
            title,
            csv,
            isWide ? Axis.log(Labels.ENERGY.label()) : Labels.ENERGY,
            rates.getMin() >= 0 && rates.getMax() > STEEP * rates.getMin()
                ? Axis.log(label)
                : Axis.linear(label))
        .add(
            Trace.points("events", bins, centre, perKev.apply(events))
                .error(perKev.apply(error))
                .span(bin -> edges.apply(bin).low(), bin -> edges.apply(bin).high())
                .colour(Trace.BLACK))
        .add(Trace.line("background", bins, centre, perKev.apply(background)).colour(0).dash(1));
  }
}
