package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.wimpscope.engine.analysis.Results;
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

/** Each detector's recorded energies, their best fit, and the backgrounds that it finds. */
final class SpectrumTopic implements Topic<AnalyzeResults> {
  /** A spectrum that spans more than this factor gets a logarithmic axis. */
  private static final double STEEP = 30;

  private static Outcome<Results.FittedSpectrum> fit(Results.DetectorResult detector) {
    return requireNonNull(detector.fit());
  }

  private static Map<String, SpectrumFit.Component> backgrounds(Results.DetectorResult detector) {
    return detector.backgrounds() == null
        ? Map.of()
        : detector.backgrounds().optional().orElse(Map.of());
  }

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    return List.of(
        Detectors.list("spectrum", Results.DetectorResult::spectrum),
        Detectors.list("spectrum-fit", each -> fit(each).map(Results.FittedSpectrum::bins)),
        Detectors.table(
            "backgrounds", (each, rows) -> rows.addAll("component", backgrounds(each))));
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
              recorded(isOfEnergy ? Detectors.orNone(detector.spectrum()) : List.of()))
          .explaining("No fit", fit(detector));
    }
    Results.FittedSpectrum fit = fit(detector).get();
    List<SpectrumFit.Bin> bins = isOfEnergy ? fit.bins() : List.of();
    ToDoubleFunction<SpectrumFit.Bin> centre = bin -> (bin.low() + bin.high()) / 2;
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
        plot(
                "Recorded energies and their fit",
                "spectrum-fit",
                bins,
                bin -> new Interval(bin.low(), bin.high()),
                SpectrumFit.Bin::events,
                bin -> detector.backgrounds() == null ? Double.NaN : bin.background())
            .add(Trace.line("fit", bins, centre, bin -> bin.fit() / (bin.high() - bin.low()))),
        new Plot("Residuals", "spectrum-fit", Labels.ENERGY, Axis.linear("(events − fit) / √fit"))
            .levels(-2, 0, 2)
            .add(
                Trace.points("residual", bins, centre, SpectrumFit.Bin::residual)
                    .colour(Trace.BLACK)),
        backgrounds);
  }

  private static Plot recorded(List<Results.SpectrumBin> bins) {
    return plot(
        "Recorded energies",
        "spectrum",
        bins,
        bin -> new Interval(bin.low(), bin.high()),
        bin -> (double) bin.events(),
        bin -> Trace.number(bin.background()));
  }

  private static <T> Plot plot(
      String title,
      String csv,
      List<T> bins,
      Function<T, Interval> edges,
      ToDoubleFunction<T> events,
      ToDoubleFunction<T> background) {
    UnaryOperator<ToDoubleFunction<T>> perKev =
        count -> bin -> count.applyAsDouble(bin) / edges.apply(bin).width();
    ToDoubleFunction<T> centre = bin -> edges.apply(bin).low() + edges.apply(bin).width() / 2;
    DoubleSummaryStatistics rates =
        bins.stream().mapToDouble(perKev.apply(events)).summaryStatistics();
    String label = "spectrum (events/keV)";
    return new Plot(
            title,
            csv,
            Labels.ENERGY,
            rates.getMax() > STEEP * rates.getMin() ? Axis.log(label) : Axis.linear(label))
        .add(
            Trace.points("events", bins, centre, perKev.apply(events))
                .error(perKev.apply(bin -> Math.sqrt(events.applyAsDouble(bin))))
                .span(bin -> edges.apply(bin).low(), bin -> edges.apply(bin).high())
                .colour(Trace.BLACK))
        .add(Trace.line("background", bins, centre, perKev.apply(background)).dash(1));
  }
}
