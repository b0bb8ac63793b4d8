package org.wimpscope.jobs.topics;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.wimpscope.engine.ensemble.LimitFigures;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.results.EnsembleResults;

/** An ensemble's verdicts, and how its limits fared. */
final class SearchTrialsTopic implements Topic<EnsembleResults> {
  private record Row<T>(EnsembleResults.Point point, String name, T figures) {}

  private static List<Row<Measurement>> verdicts(EnsembleResults results) {
    List<Row<Measurement>> rows = new ArrayList<>();
    results
        .grid()
        .forEach(
            entry ->
                entry
                    .figures()
                    .verdicts()
                    .forEach((state, share) -> rows.add(new Row<>(entry.point(), state, share))));
    return rows;
  }

  private static List<Row<LimitFigures.OfLimit>> limits(EnsembleResults results) {
    List<Row<LimitFigures.OfLimit>> rows = new ArrayList<>();
    for (EnsembleResults.Entry entry : results.grid()) {
      LimitFigures.OfLimit modulated = entry.figures().modulationLimit();
      if (modulated != null) {
        rows.add(new Row<>(entry.point(), "cross section, from the modulation", modulated));
      }
      LimitFigures limits = entry.figures().limits();
      if (limits != null) {
        rows.add(new Row<>(entry.point(), "cross section", limits.combined()));
        LimitFigures.OfLimit twoSided = limits.twoSided();
        if (twoSided != null) {
          rows.add(new Row<>(entry.point(), "two-sided, before the power constraint", twoSided));
        }
        limits
            .detectors()
            .forEach(
                (name, each) -> rows.add(new Row<>(entry.point(), "cross section, " + name, each)));
        limits
            .eta()
            .forEach(
                (speed, each) ->
                    rows.add(new Row<>(entry.point(), "eta at " + speed + " km/s", each)));
      }
    }
    return rows;
  }

  @Override
  public List<ResultTable<EnsembleResults>> tables() {
    return List.of(
        table("verdict", SearchTrialsTopic::verdicts), table("limit", SearchTrialsTopic::limits));
  }

  private static <T> ResultTable<EnsembleResults> table(
      String column, Function<EnsembleResults, List<Row<T>>> all) {
    return new ResultTable<>(
        column + "s",
        (results, rows) ->
            all.apply(results)
                .forEach(
                    row ->
                        EnsembleTopic.labelled(rows, row.point)
                            .with(column, row.name)
                            .add(row.figures)));
  }

  @Override
  public List<Section> sections(EnsembleResults results) {
    List<Row<LimitFigures.OfLimit>> limits = limits(results);
    return List.of(
        Section.of(
            "Verdicts and limits",
            limits.isEmpty()
                ? ""
                : "A limit covers if it lies above the truth. It should do so at least as often as"
                    + " its confidence says.",
            EnsembleTopic.listing(
                    "Verdicts",
                    "verdicts",
                    verdicts(results).stream().filter(row -> row.figures.value() > 0).toList(),
                    Row::point)
                .column("verdict", Row::name)
                .column("share (%)", row -> row.figures.times(100)),
            EnsembleTopic.listing("Limits at the true mass", "limits", limits, Row::point)
                .column("limit on", Row::name)
                .column("truth", row -> row.figures.truth())
                .column("median", row -> row.figures.median())
                .column(
                    "covers (%)",
                    row ->
                        new Measurement(row.figures.coverage(), row.figures.coverageError())
                            .times(100))));
  }
}
