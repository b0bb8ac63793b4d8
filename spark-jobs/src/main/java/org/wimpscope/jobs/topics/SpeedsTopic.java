package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Velocity;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.Figure;
import org.wimpscope.jobs.report.Listing;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Rounding;
import org.wimpscope.jobs.report.Rows;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.AnalyzeResults;
import org.wimpscope.jobs.study.FigureKind;

/** f1(v), its moments, η̃(v), the tests of halo models and density × cross section. */
final class SpeedsTopic implements Topic<AnalyzeResults> {
  @Override
  public List<Answer> answers(AnalyzeResults results) {
    return Answer.ofEach(
        "targets",
        results.analysis().targets(),
        (name, target) -> List.of(answer(name, target.speeds(), results)));
  }

  private static Answer answer(String target, Results.SpeedResult speeds, AnalyzeResults results) {
    return Answer.of(
        "Speeds, " + target,
        speeds.moments(),
        moments ->
            "mean "
                + Rounding.withError(requireNonNull(moments.get("1")))
                + " km/s among WIMPs of "
                + Rounding.interval(speeds.speedRange().get(), 10, " km/s")
                + VerdictTopic.proviso(results)
                + ".");
  }

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    return List.of(
        ofDetectors("moments", SpeedsTopic::moments),
        ofTargets("target-moments", SpeedsTopic::moments),
        ofDetectors("velocity", (speeds, rows) -> rows.addAll(points(speeds))),
        ofTargets("target-velocity", (speeds, rows) -> rows.addAll(points(speeds))),
        ofDetectors("eta-tilde", (speeds, rows) -> rows.addAll(etaPoints(speeds))),
        ofTargets("target-eta-tilde", (speeds, rows) -> rows.addAll(etaPoints(speeds))),
        ofDetectors(
            "halo-tests",
            (speeds, rows) ->
                halos(speeds)
                    .forEach((name, test) -> rows.with("halo", name).add(test.estimate()))),
        ofDetectors("halo-curves", SpeedsTopic::haloCurves),
        ofDetectors("halo-densities", SpeedsTopic::haloDensities),
        ofDetectors("velocity-correlations", SpeedsTopic::correlations));
  }

  private static ResultTable<AnalyzeResults> ofDetectors(
      String name, BiConsumer<Results.SpeedResult, Rows> fill) {
    return Detectors.table(name, (detector, rows) -> fill.accept(detector.speeds(), rows));
  }

  private static ResultTable<AnalyzeResults> ofTargets(
      String name, BiConsumer<Results.SpeedResult, Rows> fill) {
    return new ResultTable<>(
        name,
        (results, rows) ->
            results
                .analysis()
                .targets()
                .forEach((key, target) -> fill.accept(target.speeds(), rows.with("target", key))));
  }

  private static List<Velocity.Point> points(Results.SpeedResult speeds) {
    return Detectors.orNone(speeds.velocity().map(Velocity::points));
  }

  private static List<Velocity.Point> etaPoints(Results.SpeedResult speeds) {
    return Detectors.orNone(speeds.eta().map(Velocity::points));
  }

  private static Map<String, Results.HaloTest> halos(Results.SpeedResult speeds) {
    return speeds.halos().optional().orElse(Map.of());
  }

  private static void moments(Results.SpeedResult speeds, Rows rows) {
    speeds.moments().ifKnown(moments -> rows.addAll("order", moments));
  }

  private static void haloCurves(Results.SpeedResult speeds, Rows rows) {
    halos(speeds)
        .forEach(
            (name, test) -> {
              for (int i = 0; i < test.expected().length; i++) {
                rows.with("halo", name)
                    .with("speed", points(speeds).get(i).speed())
                    .add(test.expected()[i]);
              }
            });
  }

  private static void haloDensities(Results.SpeedResult speeds, Rows rows) {
    halos(speeds)
        .forEach(
            (name, test) -> {
              for (double[] point : test.curve()) {
                rows.with("halo", name).with("speed", point[0]).with("density", point[1]).add();
              }
            });
  }

  private static double[][] correlations(Results.SpeedResult speeds) {
    List<Velocity.Point> points = points(speeds);
    double[][] matrix = new double[points.size()][];
    Arrays.setAll(
        matrix,
        i ->
            Vectors.tabulate(
                points.size(),
                j ->
                    speeds.velocity().get().covariance()[i][j]
                        / (points.get(i).error() * points.get(j).error())));
    return matrix;
  }

  private static void correlations(Results.SpeedResult speeds, Rows rows) {
    double[][] matrix = correlations(speeds);
    List<Velocity.Point> points = points(speeds);
    for (int i = 0; i < matrix.length; i++) {
      for (int j = 0; j < matrix.length; j++) {
        rows.with("speed", points.get(i).speed())
            .with("other_speed", points.get(j).speed())
            .with("correlation", matrix[i][j])
            .add();
      }
    }
  }

  @Override
  public List<Section> sections(AnalyzeResults results) {
    return Detectors.sections(
        results.analysis().detectors(), detector -> section(detector.speeds(), results));
  }

  private static Section section(Results.SpeedResult speeds, AnalyzeResults results) {
    double[] ticks = points(speeds).stream().mapToDouble(Velocity.Point::speed).toArray();
    Plot f1 =
        new Plot("Speed distribution", "velocity", Labels.SPEED, Labels.F1)
            .main(
                FigureKind.SPEEDS,
                "The distribution of the WIMPs' speeds in the laboratory"
                    + VerdictTopic.proviso(results)
                    + ", with unit area over the speeds that were seen. Each point is an average"
                    + " over about the width of its bar, and the points are correlated. The lines"
                    + " are models, for comparison.")
            .levels(0)
            .add(
                Trace.points(
                        "measured",
                        points(speeds),
                        Velocity.Point::speed,
                        point -> Labels.MILLI * point.value())
                    .error(point -> Labels.MILLI * point.error())
                    .span(
                        point -> (point.low() + point.speed()) / 2,
                        point -> (point.speed() + point.high()) / 2)
                    .colour(Trace.BLACK));
    int model = 0;
    for (Map.Entry<String, Results.HaloTest> halo : halos(speeds).entrySet()) {
      f1.add(
          Trace.line(
                  halo.getKey(),
                  List.of(halo.getValue().curve()),
                  at -> at[0],
                  at -> Labels.MILLI * at[1])
              .colour(model)
              .dash(model));
      model++;
    }
    Figure moments =
        new Listing<>("Moments", "moments", speeds.moments().optional().orElse(Map.of()).entrySet())
            .column("moment", row -> Labels.moment(row.getKey()))
            .column("of the speeds seen", Map.Entry::getValue);
    Figure tests =
        new Listing<>("Halo models", "halo-tests", halos(speeds).entrySet())
            .column("model", Map.Entry::getKey)
            .column("χ²", row -> Trace.number(row.getValue().estimate().map(ChiSquared::chi2)))
            .column(
                "degrees of freedom",
                row ->
                    row.getValue()
                        .estimate()
                        .map(ChiSquared::degreesOfFreedom)
                        .optional()
                        .orElse(null))
            .column("p", row -> row.getValue().estimate().map(ChiSquared::pValue));
    Figure bound =
        new Figure.Notes(
            "Density × cross section",
            speeds.densityCrossSection().optional().stream()
                .filter(each -> VerdictTopic.isExcess(results))
                .map(
                    each ->
                        "At least "
                            + Rounding.withError(each)
                            + " GeV/cm³ × "
                            + results.crossSectionKind().unit()
                            + ", if all the excess is WIMPs. It is a lower bound,"
                            + " since WIMPs that are too slow to be seen are not counted.")
                .toList());
    return Section.of(
            "Speeds" + VerdictTopic.proviso(results),
            "f₁(v) has unit area over the speeds that were seen. Each point is a smooth average"
                + " over about the width of its bar. The lines are the models themselves; their χ²"
                + " is taken after averaging them in the same way.",
            f1,
            new Figure.Matrix(
                "Correlations of the points",
                "velocity-correlations",
                Labels.SPEED.label(),
                ticks,
                correlations(speeds)),
            new Figure.Stack(List.of(moments, tests)),
            bound)
        .explaining("No speeds", speeds.velocity());
  }
}
