package org.wimpscope.jobs.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.archive.ArchivePlan;
import org.wimpscope.jobs.archive.ArchiveTally;
import org.wimpscope.jobs.archive.PartReader;
import org.wimpscope.jobs.archive.Pass;
import org.wimpscope.jobs.archive.RowSelection;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.store.Keys;
import org.wimpscope.jobs.store.Store;
import org.wimpscope.jobs.store.StoredParts;
import org.wimpscope.jobs.study.Study;
import org.wimpscope.jobs.table.Part;

/**
 * Folds an archive on Spark: tasks fold parts of files, and a tree of merges adds their tallies. A
 * small one on the local disk is folded on the driver, as one task would.
 */
public record FoldJob(
    Storage storage,
    Map<String, RowSelection> selections,
    boolean skipBadRows,
    @Nullable Store store)
    implements Serializable {
  /** Files are cut into parts of at most this size. */
  public static final long PART_BYTES = 64L << 20;

  /** Opening a file costs about as much as reading this much of one. */
  private static final long OPEN_BYTES = 256 << 10;

  /** A task must repay its start and the sending of its tally, yet cores must end together. */
  private static final long MIN_TASK_BYTES = 4L << 20;

  private static final long MAX_TASK_BYTES = 1L << 30;
  private static final int TASKS_A_CORE = 4;

  /**
   * A cluster's size is not known while its executors come and go, so the archive's size decides.
   */
  private static final int FEWEST_ON_A_CLUSTER = 64;

  private static final int MOST_OF_ONE_PART = 8192;

  /**
   * From about this size, vector instructions repay the time to compile them. The whole archive
   * counts, so that the last digits do not depend on the cores or on what a store holds.
   */
  private static final long VECTOR_BYTES = 1L << 30;

  /** One thread folds so much, with the cost of opening its files, before Spark could start. */
  private static final long SMALL_BYTES = 32L << 20;

  /** The most tallies that one place merges. */
  private static final int FAN_IN = 64;

  /** One pass over one part of the file at a place among the plan's files. */
  record Unit(int file, int files, Part part, Pass pass) implements Serializable {}

  /** What one task does. */
  record Work(List<Unit> units) implements Serializable {}

  public static FoldJob of(Storage storage, Study study, @Nullable Store store) {
    return new FoldJob(storage, RowSelection.all(study), study.skipsBadRows(), store);
  }

  static List<Unit> units(ArchivePlan plan, long partBytes) {
    List<Unit> units = new ArrayList<>();
    for (int file = 0; file < plan.entries().size(); file++) {
      ArchivePlan.Entry entry = plan.entries().get(file);
      for (Part part : Part.split(entry.file(), partBytes)) {
        for (Pass pass : entry.passes()) {
          units.add(new Unit(file, plan.entries().size(), part, pass));
        }
      }
    }
    return units;
  }

  /** The keys of the store's entries that a run uses. */
  public static Stream<String> keys(ArchivePlan plan, long partBytes) {
    return units(plan, partBytes).stream().map(unit -> Keys.ofPart(unit.part(), unit.pass()));
  }

  public ArchiveTally run(Cluster cluster, ArchivePlan plan, long partBytes) {
    List<Unit> units = units(plan, partBytes);
    if (units.isEmpty()) {
      return new ArchiveTally();
    }
    if (cluster.isOptional() && isSmall(units)) {
      return fold(new Work(units), false);
    }
    List<Work> tasks = pack(units, cluster.statedCores(), Math.min(partBytes, MIN_TASK_BYTES));
    boolean isLarge = units.stream().mapToLong(FoldJob::cost).sum() >= VECTOR_BYTES;
    int depth = (int) Math.max(1, Math.ceil(Math.log(tasks.size()) / Math.log(FAN_IN)));
    return cluster.run(
        "reading",
        tasks.size(),
        spark -> {
          // An executor then holds one copy of the detectors' tables, not one for each task.
          Broadcast<FoldJob> job = spark.broadcast(this);
          return spark
              .parallelize(tasks, tasks.size())
              .map(work -> job.value().fold(work, isLarge))
              .treeReduce(ArchiveTally::merge, depth);
        });
  }

  /** In this thread, whatever the size. */
  public ArchiveTally runHere(ArchivePlan plan) {
    return fold(new Work(units(plan, PART_BYTES)), false);
  }

  private static boolean isSmall(List<Unit> units) {
    return units.stream().allMatch(unit -> unit.part.path().startsWith("file:"))
        && units.stream().mapToLong(FoldJob::cost).sum() <= SMALL_BYTES;
  }

  private static long cost(Unit unit) {
    return unit.part.end() - unit.part.start() + OPEN_BYTES;
  }

  /** Neighbours stay together, so that a task meets few detectors and its tally is small. */
  static List<Work> pack(List<Unit> units, @Nullable Integer cores, long minBytes) {
    long total = units.stream().mapToLong(FoldJob::cost).sum();
    long wanted =
        cores != null
            ? (long) TASKS_A_CORE * cores
            : Math.max(FEWEST_ON_A_CLUSTER, Math.min(MOST_OF_ONE_PART, total / PART_BYTES));
    long count =
        Math.max((total + MAX_TASK_BYTES - 1) / MAX_TASK_BYTES, Math.min(wanted, total / minBytes));
    List<Work> tasks = new ArrayList<>();
    long before = 0;
    long current = -1;
    for (Unit unit : units) {
      long task = (long) ((before + cost(unit) / 2.0) / total * count);
      if (task != current) {
        tasks.add(new Work(new ArrayList<>()));
        current = task;
      }
      tasks.get(tasks.size() - 1).units.add(unit);
      before += cost(unit);
    }
    return tasks;
  }

  /** Only what a task returns is counted, so a retried or speculative one counts nothing twice. */
  ArchiveTally fold(Work work, boolean isLarge) {
    ArchiveTally tally = new ArchiveTally();
    PartReader reader = new PartReader(storage, selections, skipBadRows, isLarge);
    StoredParts stored = store == null ? null : new StoredParts(store, reader, tally::note);
    for (Unit unit : work.units) {
      StoredParts.Fetched fetched =
          stored == null
              ? new StoredParts.Fetched(
                  reader.read(unit.part, unit.pass, unit.pass.detectors()), unit.pass.detectors())
              : stored.fetch(unit.part, unit.pass);
      tally.add(unit.file, unit.files, unit.part, unit.pass, fetched.result());
      if (fetched.refolded() != null) {
        tally.markRead(unit.file);
        tally.markFolded(isLarge);
      }
    }
    return tally;
  }
}
