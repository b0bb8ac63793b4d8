package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.wimpscope.engine.analysis.Verdict;
import org.wimpscope.jobs.report.Report;
import org.wimpscope.jobs.results.AnalyzeResults;
import org.wimpscope.jobs.results.EnsembleResults;
import org.wimpscope.jobs.results.InvertResults;
import org.wimpscope.jobs.results.PredictResults;
import org.wimpscope.jobs.results.SimulateResults;

/** The topics of each command. */
public final class Reports {
  public static final Report<AnalyzeResults> ANALYZE =
      new Report<>(
          "analyze",
          "detector",
          List.of(
              new VerdictTopic(),
              new LimitTopic().shownIf(Predicate.not(VerdictTopic::isExcess)),
              new SpectrumTopic().againIf(Predicate.not(VerdictTopic::isExcess)),
              new ObservablesTopic().againIf(Predicate.not(VerdictTopic::isExcess)),
              new MassTopic().shownIf(VerdictTopic::admitsSignal),
              new SpeedsTopic().shownIf(VerdictTopic::admitsSignal),
              new PosteriorTopic<>(PosteriorTopic::ofTargets, VerdictTopic::proviso)
                  .shownIf(VerdictTopic::admitsSignal),
              new CouplingsTopic<>(
                  results -> results.analysis().couplings(),
                  VerdictTopic::proviso,
                  results -> VerdictTopic.state(results) == Verdict.State.INCONSISTENT),
              new LimitTopic().againIf(VerdictTopic::isExcess),
              new EtaTopic(),
              new SpectrumTopic().shownIf(VerdictTopic::isExcess),
              new ObservablesTopic().shownIf(VerdictTopic::isExcess),
              new NuisanceTopic(),
              new ModulationTopic(),
              new ModulatedWimpTopic(),
              new RunsTopic(),
              new WindowsTopic(),
              new StabilityTopic(),
              new DataTopic(),
              new PublishedTopic().shownIf(VerdictTopic::admitsSignal),
              new ChangesTopic()));
  public static final Report<SimulateResults> SIMULATE =
      new Report<>("simulate", "detector", List.of(new SimulationTopic()));
  public static final Report<EnsembleResults> ENSEMBLE =
      new Report<>(
          "ensemble",
          "estimator",
          List.of(new EnsembleSummary(), new EnsembleTopic(), new SearchTrialsTopic()));
  public static final Report<PredictResults> PREDICT =
      new Report<>(
          "predict",
          "detector",
          List.of(
              new RatesTopic().shownIf(PredictResults::hasTruth),
              new ForecastTopic(),
              new CouplingsTopic<>(
                  results -> results.further().couplings(),
                  results -> " to expect",
                  results -> false),
              new PosteriorTopic<>(
                  results -> requireNonNullElse(results.further().posterior(), Map.of()),
                  results -> " to expect"),
              new SensitivityTopic(),
              new HaloTopic()));
  public static final Report<InvertResults> INVERT =
      new Report<>("invert", "detector", List.of(new InversionTopic()));

  private Reports() {}

  /** The files of a command's tables; none for an unknown one. */
  public static List<String> tableFiles(String command) {
    return Stream.of(ANALYZE, SIMULATE, ENSEMBLE, PREDICT, INVERT)
        .filter(report -> report.command().equals(command))
        .flatMap(report -> report.tableFiles().stream())
        .toList();
  }
}
