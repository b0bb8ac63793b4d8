package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.ensemble.EnsembleTally.Performance;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.report.Figure;
import org.wimpscope.jobs.report.Listing;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.Plot.Axis;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Rows;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.EnsembleResults;

/** How the estimators and the tests fared over an ensemble's grid. */
final class EnsembleTopic implements Topic<EnsembleResults> {
  /** The estimators of Shan (2007) are there for comparison, and follow the others. */
  static final Comparator<String> OWN_FIRST =
      Comparator.comparing(id -> id.matches("(.*\\.)?(published|earlier)\\..*"));

  /** The figures of one ID at one point. */
  private record At<T>(String id, EnsembleResults.Point point, T figures) {}

  /** A quantity that the grid may vary. */
  private record Dimension(
      ToDoubleFunction<EnsembleResults.Point> value, Axis axis, DoubleFunction<String> words) {
    double of(At<?> row) {
      return value.applyAsDouble(row.point());
    }
  }

  private static <T> List<At<T>> all(
      EnsembleResults results, Function<EnsembleResults.Figures, Map<String, T>> kind) {
    List<At<T>> all = new ArrayList<>();
    results
        .grid()
        .forEach(
            entry ->
                kind.apply(entry.figures())
                    .forEach((id, figures) -> all.add(new At<>(id, entry.point(), figures))));
    return all;
  }

  @Override
  public List<ResultTable<EnsembleResults>> tables() {
    return Stream.concat(
            Stream.of(
                table("estimator", EnsembleResults.Figures::estimators),
                table("spread", EnsembleResults.Figures::spreads),
                table("test", EnsembleResults.Figures::tests)),
            Distributions.TABLES.stream())
        .toList();
  }

  private static <T> ResultTable<EnsembleResults> table(
      String column, Function<EnsembleResults.Figures, Map<String, T>> kind) {
    return new ResultTable<>(
        column + "s",
        (results, rows) ->
            all(results, kind)
                .forEach(
                    row ->
                        labelled(rows, row.point())
                            .with(column.equals("test") ? column : "estimator", row.id())
                            .add(row.figures())));
  }

  @Override
  public List<Section> sections(EnsembleResults results) {
    List<Section> sections =
        new ArrayList<>(
            Detectors.sections(
                grouped(
                    all(results, EnsembleResults.Figures::estimators).stream()
                        .sorted(Comparator.comparing(At::id, OWN_FIRST))
                        .toList(),
                    At::id),
                rows -> section(results, rows)));
    sections.add(
        Section.of(
            "Tests",
            "",
            listing(
                    "Share of experiments beyond each level (%)",
                    "tests", all(results, EnsembleResults.Figures::tests), At::point)
                .column("test", At::id)
                .column("p < 0.05", row -> row.figures().fivePercent().times(100))
                .column("3σ", row -> row.figures().threeSigma().times(100))
                .column("5σ", row -> row.figures().fiveSigma().times(100))));
    return sections;
  }

  private static <T> Map<String, List<T>> grouped(List<T> rows, Function<T, String> key) {
    return rows.stream()
        .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()));
  }

  static Rows labelled(Rows rows, EnsembleResults.Point point) {
    return rows.with("wimp_mass", point.wimpMass()).with("events", point.events());
  }

  static <T> Listing<T> listing(
      String title, String csv, List<T> rows, Function<T, EnsembleResults.Point> point) {
    return new Listing<>(title, csv, rows)
        .wide()
        .column("mass (GeV)", row -> point.apply(row).wimpMass())
        .column("signal events", row -> Labels.events(point.apply(row).events()));
  }

  private static Measurement measured(@Nullable Double value, @Nullable Double error) {
    return new Measurement(Trace.number(value), Trace.number(error));
  }

  private static Section section(EnsembleResults results, List<At<Performance>> rows) {
    Function<Performance, Measurement> inner =
        each -> measured(each.coverage68(), each.coverage68Error()).times(100);
    Function<Performance, Measurement> outer =
        each -> measured(each.coverage95(), each.coverage95Error()).times(100);
    Function<At<Performance>, Measurement> width = row -> pullWidth(results, row);
    List<Figure> figures = new ArrayList<>(Distributions.plots(results, rows.get(0).id()));
    figures.addAll(
        plots(
            "Coverage of the 68% interval",
            "estimators",
            coverageAxis(rows, inner, 68, 5),
            68.27,
            rows,
            inner.compose(At::figures)));
    figures.addAll(
        plots(
            "Coverage of the 95% interval",
            "estimators", coverageAxis(rows, outer, 95, 3), 95, rows, outer.compose(At::figures)));
    figures.addAll(
        plots(
            "Width of the pulls",
            "spreads",
            Axis.linear("half width of their central 68%"),
            1,
            rows,
            width));
    figures.addAll(
        plots(
            "Bias of the median",
            "estimators",
            Axis.linear("(median − truth) / typical error"),
            0,
            rows,
            row -> bias(row.figures())));
    if (rows.stream().anyMatch(row -> row.figures().open() > 0)) {
      figures.addAll(
          plots(
              "Open intervals",
              "estimators",
              Axis.linear("68% intervals with an open end (%)"),
              0,
              rows,
              row -> new Measurement(100 * row.figures().open(), Double.NaN)));
    }
    figures.add(
        listing("Figures", "estimators", rows, At::point)
            .column("truth", row -> row.figures().truth())
            .column("median", row -> measured(row.figures().median(), row.figures().medianError()))
            .column("typical error", row -> row.figures().typicalError())
            .column("width of the pulls", width::apply)
            .column("68% covers (%)", row -> inner.apply(row.figures()))
            .column("95% covers (%)", row -> outer.apply(row.figures()))
            .column("open (%)", row -> 100 * row.figures().open())
            .column("no estimate (%)", row -> 100 * row.figures().unavailable()));
    return Section.of(
        "Estimator",
        "Dashed lines mark what an exact estimator would give. Error bars are Monte Carlo errors."
            + " The bias and the width come from quantiles, so a few wild fits do not move them.",
        figures.toArray(Figure[]::new));
  }

  private static Measurement bias(Performance figures) {
    return new Measurement(
            Trace.number(figures.median()) - Trace.number(figures.truth()),
            Trace.number(figures.medianError()))
        .times(1 / Trace.number(figures.typicalError()));
  }

  /** For N Gaussian pulls, such a width scatters by 0.96/√N of itself. */
  private static Measurement pullWidth(EnsembleResults results, At<Performance> row) {
    Interval band =
        requireNonNull(
                results.grid().get(row.point().point() - 1).figures().spreads().get(row.id()))
            .pullBand68();
    double width = band == null ? Double.NaN : band.width() / 2;
    return new Measurement(
        width,
        0.96
            * width
            / Math.sqrt((double) results.experiments() * (1 - row.figures().unavailable())));
  }

  private static Axis coverageAxis(
      List<At<Performance>> rows,
      Function<Performance, Measurement> coverage,
      double nominal,
      double margin) {
    double[] values =
        DoubleStream.concat(
                DoubleStream.of(nominal),
                rows.stream().mapToDouble(row -> coverage.apply(row.figures()).value()))
            .sorted()
            .toArray();
    return Axis.linear("experiments covered (%)")
        .between(
            Math.max(0, Math.floor(values[0] - margin)),
            Math.min(100, Math.ceil(values[values.length - 1] + margin)));
  }

  /** One plot against each quantity that varies, with a line for each value of the other. */
  private static List<Plot> plots(
      String title,
      String csv,
      Axis axis,
      double exact,
      List<At<Performance>> rows,
      Function<At<Performance>, Measurement> y) {
    String label = "signal events in each detector";
    Dimension mass =
        new Dimension(
            EnsembleResults.Point::wimpMass,
            Axis.linear(Labels.MASS),
            gev -> Digits.of(gev) + " GeV");
    Dimension events =
        new Dimension(
            EnsembleResults.Point::events,
            rows.stream().allMatch(row -> row.point().events() > 0)
                ? Axis.log(label)
                : Axis.linear(label),
            count -> Labels.events(count) + " events");
    List<Dimension> varying =
        Stream.of(mass, events)
            .filter(
                each ->
                    rows.stream()
                            .filter(row -> Double.isFinite(y.apply(row).value()))
                            .mapToDouble(each::of)
                            .distinct()
                            .count()
                        > 1)
            .toList();
    List<Plot> plots = new ArrayList<>();
    for (Dimension x : varying) {
      Dimension other = x.equals(mass) ? events : mass;
      Plot plot = new Plot(title, csv, x.axis(), axis).levels(exact);
      int dash = 0;
      for (Map.Entry<String, List<At<Performance>>> line :
          grouped(rows, row -> other.words().apply(other.of(row))).entrySet()) {
        plot.add(
            Trace.measured(line.getKey(), line.getValue(), x::of, row -> Outcome.of(y.apply(row)))
                .with(Trace.Style.LINE)
                .dash(dash++));
      }
      plots.add(plot);
    }
    return plots;
  }
}
