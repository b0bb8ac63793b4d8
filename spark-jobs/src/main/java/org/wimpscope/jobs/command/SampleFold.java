package org.wimpscope.jobs.command;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.archive.ArchivePlan;
import org.wimpscope.jobs.archive.ArchiveTally;
import org.wimpscope.jobs.archive.Copies;
import org.wimpscope.jobs.archive.PartReader;
import org.wimpscope.jobs.archive.RowSelection;
import org.wimpscope.jobs.archive.SharedRows;
import org.wimpscope.jobs.archive.WeightSums;
import org.wimpscope.jobs.format.Formats;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.spark.DataSources;
import org.wimpscope.jobs.spark.FoldJob;
import org.wimpscope.jobs.store.Store;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.data.Samples;
import org.wimpscope.jobs.study.tables.ColumnsReader;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Bearing;
import org.wimpscope.jobs.table.Part;

/** Folds the lists of events that a study's backgrounds name, as an archive's are. */
final class SampleFold {
  private final Run run;

  /**
   * Those of one component's name share a plan, so that a file of several detectors is read once.
   */
  private final Map<List<Samples.Wanted>, ArchivePlan> plans = new LinkedHashMap<>();

  /** Lists their files. */
  SampleFold(Run run) {
    this.run = run;
    run.study.samples().wanted().stream()
        .collect(
            Collectors.groupingBy(
                each -> requireNonNull(each.spec().layout().sample()).component(),
                LinkedHashMap::new,
                Collectors.toList()))
        .values()
        .forEach(
            group -> plans.put(group, ArchivePlan.ofSamples(run.storage, run.study, specs(group))));
  }

  private static List<DetectorSpec> specs(List<Samples.Wanted> group) {
    return group.stream().map(Samples.Wanted::spec).toList();
  }

  /** The keys of the store's entries that they use. */
  Stream<String> keys() {
    return plans.values().stream().flatMap(plan -> FoldJob.keys(plan, FoldJob.PART_BYTES));
  }

  /** Checks the first rows of each file, and says how it is read. */
  List<String> preview() {
    Set<String> lines = new LinkedHashSet<>();
    plans.forEach(
        (group, plan) -> {
          PartReader reader =
              new PartReader(
                  run.storage, RowSelection.ofSamples(specs(group)), run.study.skipsBadRows());
          for (ArchivePlan.Entry entry : plan.entries()) {
            entry
                .passes()
                .forEach(
                    pass ->
                        lines.add(
                            "the sample of "
                                + group.get(0).component()
                                + ", "
                                + reader.preview(Part.whole(entry.file()), pass).how()));
          }
        });
    return List.copyOf(lines);
  }

  /** By the path of their fields. Without a cluster of its own, this thread reads them. */
  Map<String, Samples.Sums> sums(@Nullable Store store, boolean hasCluster) {
    if (plans.values().stream().anyMatch(plan -> !plan.tables().isEmpty())) {
      run.cluster.allowTables();
    }
    Map<String, Samples.Sums> sums = new HashMap<>();
    plans.forEach(
        (group, plan) -> {
          FoldJob job =
              new FoldJob(
                  run.storage,
                  RowSelection.ofSamples(specs(group)),
                  run.study.skipsBadRows(),
                  store);
          ArchiveTally tally =
              DataSources.fold(run.cluster, plan, job)
                  .merge(
                      hasCluster
                          ? job.run(run.cluster, plan, FoldJob.PART_BYTES)
                          : job.runHere(plan));
          plan.files().forEach(file -> run.addInput(file, "sample"));
          run.warnings.addAll(plan.warnings());
          run.warnings.addAll(new Copies(tally, plan.paths()).judge(run.study.duplicates()));
          run.warnings.addAll(tally.notes());
          for (Samples.Wanted each : group) {
            Summary summary =
                tally.summaries().getOrDefault(each.spec().name(), Summary.of(each.spec().setup()));
            WeightSums weights = tally.weights(each.spec().name());
            sums.put(
                each.field().path(),
                weights == null
                    ? new Samples.Sums(summary.cellCounts(), summary.cellCounts(), summary.rows())
                    : new Samples.Sums(weights.weights(), weights.squares(), summary.rows()));
            long bad = summary.excluded(Exclusion.BAD_ROWS) + tally.unassignedBadRows();
            if (bad > 0) {
              run.warnings.add(
                  each.field().path()
                      + ": "
                      + bad
                      + " bad row(s) were skipped, so the background may be too small, among them "
                      + tally.badRows().get(0).message(run.storage));
            }
            refuseUnreadWeights(each, plan);
          }
        });
    return sums;
  }

  /** Weights that are left out change the shape, and that could pass for a signal. */
  private void refuseUnreadWeights(Samples.Wanted sample, ArchivePlan plan) {
    if (requireNonNull(sample.spec().layout().sample()).isWeighted() || plan.entries().isEmpty()) {
      return;
    }
    Field keys = sample.field().isMap() ? sample.field() : sample.field().holding(null);
    entriesOf(plan, sample.spec().name())
        .findFirst()
        .ifPresent(
            entry -> {
              for (String title :
                  requireNonNullElse(
                      Formats.read(
                          run.storage,
                          Part.whole(entry.file()),
                          List.of(),
                          sample.spec().layout().conventions(),
                          BatchReader::titles),
                      List.<String>of())) {
                if (Bearing.of(title) == Bearing.WEIGHT
                    && !ColumnsReader.isIgnored(keys, title, -1)
                    && sample.spec().cuts().stream().noneMatch(cut -> cut.column().equals(title))) {
                  throw sample
                      .field()
                      .error(
                          "its column "
                              + InputException.quote(title)
                              + " is not used; name it as in {file: ..., weight: "
                              + title
                              + "}, or list it under the sample's `ignore`");
                }
              }
            });
  }

  private static Stream<ArchivePlan.Entry> entriesOf(ArchivePlan plan, String detector) {
    return plan.entries().stream()
        .filter(
            entry -> entry.passes().stream().anyMatch(pass -> pass.detectors().contains(detector)));
  }

  /** A sample that holds the data's own events would take any signal away. */
  void checkApartFrom(ArchivePlan data) {
    plans.forEach(
        (group, plan) -> {
          for (Samples.Wanted sample : group) {
            String name = sample.spec().name();
            Set<DataFile> own =
                entriesOf(plan, name).map(ArchivePlan.Entry::file).collect(Collectors.toSet());
            DetectorSpec detector =
                run.study.detectors().stream()
                    .filter(each -> each.name().equals(name))
                    .findAny()
                    .orElseThrow();
            if (SharedRows.overlap(detector, sample.spec())
                && entriesOf(data, name).map(ArchivePlan.Entry::file).anyMatch(own::contains)) {
              throw sample
                  .field()
                  .error(
                      "its files hold the detector's own events too, and no cut parts the two; give"
                          + " both their `cuts`, or move the sample out of the archive");
            }
            if (!sample.spec().cuts().isEmpty()
                && data.ignored().stream().anyMatch(own::contains)) {
              run.warnings.add(
                  sample.field().path()
                      + ": its file lies among the events, and is not read as data. If it holds"
                      + " data too, name it under `events`");
            }
          }
        });
  }
}
