package org.wimpscope.jobs.topics;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.Plot.Axis;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.AnalyzeResults;

/** Each detector's recorded energies. */
final class SpectrumTopic implements Topic<AnalyzeResults> {
  /** A spectrum that spans more than this factor gets a logarithmic axis. */
  private static final double STEEP = 30;

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    return List.of(Detectors.list("spectrum", Results.DetectorResult::spectrum));
  }

  @Override
  public List<Section> sections(AnalyzeResults results) {
    return Detectors.sections(
        results.analysis().detectors(),
        detector -> Section.of("Spectrum", "", plot(Detectors.orNone(detector.spectrum()))));
  }

  private static Plot plot(List<Results.SpectrumBin> bins) {
    DoubleSummaryStatistics rates =
        bins.stream().mapToDouble(bin -> perKev(bin, (double) bin.events())).summaryStatistics();
    String label = "events per keV";
    return new Plot(
            "Recorded energies",
            "spectrum",
            Labels.ENERGY,
            rates.getMax() > STEEP * rates.getMin() ? Axis.log(label) : Axis.linear(label))
        .add(
            Trace.points(
                    "events",
                    bins,
                    SpectrumTopic::centre,
                    bin -> perKev(bin, (double) bin.events()))
                .error(bin -> perKev(bin, Math.sqrt((double) bin.events())))
                .span(Results.SpectrumBin::low, Results.SpectrumBin::high))
        .add(
            Trace.line(
                "background",
                bins,
                SpectrumTopic::centre,
                bin -> perKev(bin, Trace.number(bin.background()))));
  }

  private static double centre(Results.SpectrumBin bin) {
    return (bin.low() + bin.high()) / 2;
  }

  private static double perKev(Results.SpectrumBin bin, double events) {
    return events / (bin.high() - bin.low());
  }
}
