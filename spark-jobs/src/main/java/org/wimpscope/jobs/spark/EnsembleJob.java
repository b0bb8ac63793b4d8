package org.wimpscope.jobs.spark;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.ensemble.EnsembleTally;
import org.wimpscope.engine.ensemble.Experiments;
import org.wimpscope.engine.ensemble.Scenario;
import org.wimpscope.engine.ensemble.Trial;
import org.wimpscope.jobs.format.parquet.ParquetRows;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.report.OutputFolder;
import org.wimpscope.jobs.results.EnsembleResults;
import org.wimpscope.jobs.store.Store;
import scala.Tuple2;

/**
 * Runs many experiments on Spark, in blocks that the study alone fixes.
 *
 * @param settings a hash that stands in every key and file name, so that nothing stale is taken
 * @param folder gets the rows of single experiments
 */
public record EnsembleJob(
    Storage storage,
    @Nullable Store store,
    List<Scenario> grid,
    long experiments,
    String settings,
    String folder)
    implements Serializable {
  /** Over all points of the grid. */
  public static final long MAX_EXPERIMENTS = 20_000_000_000L;

  private static final int MIN_BLOCK = 500;
  private static final int MAX_BLOCK = 20_000;
  private static final int BLOCKS_A_POINT = 100;

  /** The experiments [from, to) of one point. */
  private record Block(int point, long from, long to) {}

  /** All that reaches the driver of one point; see {@link BlockResult}. */
  public record Done(EnsembleResults.Figures figures, long reused, long damaged)
      implements Serializable {}

  /**
   * A tally, how many of its experiments came from the store, and how many entries were damaged.
   */
  record BlockResult(EnsembleTally tally, long reused, long damaged) {
    BlockResult merge(BlockResult other) {
      return new BlockResult(
          tally.merge(other.tally), reused + other.reused, damaged + other.damaged);
    }

    Done done() {
      return new Done(
          new EnsembleResults.Figures(
              tally.estimators(),
              tally.spreads(),
              tally.tests(),
              tally.verdicts(),
              tally.limits(),
              tally.modulationLimit()),
          reused,
          damaged);
    }

    void write(DataOutput out) throws IOException {
      tally.write(out);
      out.writeLong(reused);
      out.writeLong(damaged);
    }

    static BlockResult read(DataInput in) throws IOException {
      return new BlockResult(EnsembleTally.read(in), in.readLong(), in.readLong());
    }
  }

  /** The figures of each point. Rows that an earlier run left in the folder are removed. */
  public List<Done> run(Cluster cluster) {
    List<Integer> indices = indices().boxed().toList();
    List<Tuple2<Integer, Done>> figures =
        cluster.run(
            "experiments",
            indices.size(),
            spark ->
                spark
                    .parallelize(indices, indices.size())
                    .mapToPair(this::runBlock)
                    .reduceByKey(BlockResult::merge, grid.size())
                    .mapValues(BlockResult::done)
                    .collect());
    removeStaleRows();
    return figures.stream().sorted(Comparator.comparing(Tuple2::_1)).map(Tuple2::_2).toList();
  }

  /** The keys of the store's entries that a run uses. */
  public Stream<String> keys() {
    return indices().mapToObj(this::block).map(this::key);
  }

  private IntStream indices() {
    return IntStream.range(0, (int) perPoint() * grid.size());
  }

  private long size() {
    return Math.max(MIN_BLOCK, Math.min(MAX_BLOCK, experiments / BLOCKS_A_POINT));
  }

  private long perPoint() {
    return (experiments + size() - 1) / size();
  }

  private Block block(int index) {
    long from = index % perPoint() * size();
    return new Block((int) (index / perPoint()), from, Math.min(experiments, from + size()));
  }

  private String key(Block block) {
    return "ensemble "
        + Experiments.VERSION
        + "\nsettings "
        + settings
        + "\npoint "
        + block.point
        + "\nexperiments "
        + block.from
        + " "
        + block.to
        + "\n";
  }

  private String fileName(Block block) {
    return String.format(
        Locale.ROOT,
        "part-%03d-%09d-%s.parquet",
        block.point + 1,
        block.from,
        Store.hash(key(block)).substring(0, 8));
  }

  private Tuple2<Integer, BlockResult> runBlock(int index) {
    Block block = block(index);
    String path = Storage.resolve(folder, fileName(block));
    List<String> warnings = new ArrayList<>();
    Store.Loaded<EnsembleTally> stored =
        store == null || storage.status(path) == null
            ? null
            : store.load(Store.Shelf.EXPERIMENTS, key(block), EnsembleTally::read, warnings::add);
    if (stored != null) {
      long reused = stored.isOfThisRun() ? 0 : block.to - block.from;
      return new Tuple2<>(block.point, new BlockResult(stored.content(), reused, 0));
    }
    Experiments runner =
        TaskCache.get(
            settings + block.point,
            Experiments.class,
            () -> new Experiments(grid.get(block.point)));
    EnsembleTally tally = new EnsembleTally();
    storage.write(
        path,
        out -> {
          try (ParquetRows rows = new ParquetRows(out, TrialRows.SCHEMA, storage)) {
            for (long experiment = block.from; experiment < block.to; experiment++) {
              List<Trial> trials = runner.run(experiment);
              tally.add(trials);
              for (Trial trial : trials) {
                rows.write(TrialRows.row(block.point + 1, experiment, trial));
              }
            }
          }
        });
    if (store != null) {
      store.save(Store.Shelf.EXPERIMENTS, key(block), tally::write);
    }
    return new Tuple2<>(block.point, new BlockResult(tally, 0, warnings.size()));
  }

  private void removeStaleRows() {
    Set<String> current =
        indices().mapToObj(this::block).map(this::fileName).collect(Collectors.toSet());
    for (FileStatus file : storage.list(folder)) {
      String name = file.getPath().getName();
      if (name.matches(OutputFolder.ROWS_FILE) && !current.contains(name)) {
        storage.delete(file.getPath().toString());
      }
    }
  }
}
