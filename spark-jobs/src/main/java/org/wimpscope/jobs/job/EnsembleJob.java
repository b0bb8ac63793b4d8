package org.wimpscope.jobs.job;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileStatus;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Analysis;
import org.wimpscope.engine.ensemble.EnsembleTally;
import org.wimpscope.engine.ensemble.Experiments;
import org.wimpscope.engine.ensemble.Scenario;
import org.wimpscope.engine.ensemble.Trial;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.jobs.format.parquet.ParquetRows;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Resources;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.report.Json;
import org.wimpscope.jobs.store.Store;
import org.wimpscope.jobs.study.Scenarios;
import org.wimpscope.jobs.study.Study;
import scala.Tuple2;

/** Runs many experiments on Spark, in blocks that the study alone fixes. */
public final class EnsembleJob {
  /** The folder of the rows of single experiments. */
  public static final String ROWS = "experiments";

  private static final int MIN_BLOCK = 500;
  private static final int MAX_BLOCK = 20_000;
  private static final int BLOCKS_A_POINT = 100;
  private static final int MAX_BLOCKS = 1_000_000;
  private static final String ROWS_FILE = "part-\\d+-\\d+-[0-9a-f]{8}\\.parquet";

  /** The experiments [from, to) of one point. */
  private record Block(int point, long from, long to) {}

  /** The hash of the settings stands in every key and file name, so that nothing stale is taken. */
  private record Blocks(
      Storage storage,
      @Nullable Store store,
      List<Scenario> grid,
      long experiments,
      String settings,
      String folder)
      implements Serializable {
    long size() {
      return Math.max(MIN_BLOCK, Math.min(MAX_BLOCK, experiments / BLOCKS_A_POINT));
    }

    long perPoint() {
      return (experiments + size() - 1) / size();
    }

    Block block(int index) {
      long from = index % perPoint() * size();
      return new Block((int) (index / perPoint()), from, Math.min(experiments, from + size()));
    }

    String key(Block block) {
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

    String fileName(Block block) {
      return String.format(
          Locale.ROOT,
          "part-%03d-%09d-%s.parquet",
          block.point + 1,
          block.from,
          Store.hash(key(block)).substring(0, 8));
    }

    Tuple2<Integer, BlockResult> run(int index) {
      Block block = block(index);
      String path = Storage.resolve(folder, fileName(block));
      List<String> warnings = new ArrayList<>();
      EnsembleTally stored =
          store == null || storage.status(path) == null
              ? null
              : store.load(Store.Shelf.EXPERIMENTS, key(block), EnsembleTally::read, warnings::add);
      if (stored != null) {
        return new Tuple2<>(block.point, new BlockResult(stored, block.to - block.from, 0));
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
  }

  /**
   * A tally, how many of its experiments came from the store, and how many entries were damaged.
   */
  record BlockResult(EnsembleTally tally, long reused, long damaged) {
    BlockResult merge(BlockResult other) {
      return new BlockResult(
          tally.merge(other.tally), reused + other.reused, damaged + other.damaged);
    }

    /** Only these figures reach the driver. */
    String figures() {
      return Json.compact(
          Json.of(
              Map.of(
                  "estimators",
                  tally.estimators(),
                  "tests",
                  tally.tests(),
                  "reused",
                  reused,
                  "damaged",
                  damaged)));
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

  private EnsembleJob() {}

  /** Runs the study's whole grid; the store's folder may be null. */
  public static ObjectNode run(Run run, String out, @Nullable String storeFolder, boolean prune) {
    Study study = run.study;
    List<Scenario> grid = Scenarios.grid(study);
    ObjectNode body =
        Json.object().put("experiments", study.experiments()).put("seed", study.seed());
    ArrayNode points = body.putArray("grid");
    grid.forEach(scenario -> describe(points.addObject(), study, scenario));
    Store store = storeFolder == null ? null : Store.open(run.storage, storeFolder);
    String settings =
        Store.hash(Resources.version() + "\n" + Json.compact(Json.of(study.settingsWithTables())));
    Blocks blocks =
        new Blocks(
            run.storage, store, grid, study.experiments(), settings, Storage.resolve(out, ROWS));
    if (blocks.perPoint() * grid.size() > MAX_BLOCKS) {
      throw InputException.in(
          study.path(),
          "more than the limit of "
              + (long) MAX_BLOCKS * MAX_BLOCK
              + " experiments over the whole grid");
    }
    List<Integer> indices =
        IntStream.range(0, (int) blocks.perPoint() * grid.size()).boxed().toList();
    List<Tuple2<Integer, String>> figures =
        run.cluster.run(
            "experiments",
            indices.size(),
            spark ->
                spark
                    .parallelize(indices, indices.size())
                    .mapToPair(blocks::run)
                    .reduceByKey(BlockResult::merge, grid.size())
                    .mapValues(BlockResult::figures)
                    .collect());
    long reused = 0;
    for (Tuple2<Integer, String> each : figures) {
      JsonNode point = Json.parse(each._2());
      ObjectNode into = (ObjectNode) points.get(each._1());
      into.set("estimators", point.get("estimators"));
      into.set("tests", point.get("tests"));
      reused += point.path("reused").asLong();
      if (point.path("damaged").asLong() > 0) {
        run.warnings.add(
            point.path("damaged").asLong()
                + " of the store's entries were damaged, and were worked out again");
      }
    }
    if (grid.size() == 1) {
      body.set("estimators", points.get(0).get("estimators"));
      body.set("tests", points.get(0).get("tests"));
    }
    run.details.put("experiments_reused", reused);
    removeStaleRows(run.storage, blocks, indices);
    if (store != null && prune) {
      run.details.put(
          "entries_pruned",
          store.prune(
              Store.Shelf.EXPERIMENTS, indices.stream().map(blocks::block).map(blocks::key)));
    }
    return run.results("ensemble", body);
  }

  /** Also refuses an impossible point before Spark starts. */
  private static void describe(ObjectNode point, Study study, Scenario scenario) {
    point.put("point", scenario.index() + 1).put("wimp_mass", scenario.truth().wimp().mass());
    Map<String, Double> signals = new LinkedHashMap<>();
    for (int k = 0; k < scenario.sources().size(); k++) {
      EventModel model = Scenarios.model(study, scenario, k);
      signals.put(
          model.setup().detector().name(),
          requireNonNullElse(
              scenario.sources().get(k).expectedSignal(),
              model.expectedEvents() - model.expectedBackground()));
    }
    point
        .put(
            "events",
            signals.values().stream().mapToDouble(Double::doubleValue).average().orElseThrow())
        .set("expected_events", Json.of(signals));
  }

  private static void removeStaleRows(Storage storage, Blocks blocks, List<Integer> indices) {
    Set<String> current =
        indices.stream().map(blocks::block).map(blocks::fileName).collect(Collectors.toSet());
    for (FileStatus file : storage.list(blocks.folder)) {
      String name = file.getPath().getName();
      if (name.matches(ROWS_FILE) && !current.contains(name)) {
        storage.delete(file.getPath().toString());
      }
    }
  }

  /** One experiment of one point, counted from 1, with all the results of an analysis. */
  public static ObjectNode replay(Run run, int point, long experiment) {
    List<Scenario> grid = Scenarios.grid(run.study);
    if (point < 1
        || point > grid.size()
        || experiment < 0
        || experiment >= run.study.experiments()) {
      throw InputException.in(
          run.study.path(),
          "has the points 1 to "
              + grid.size()
              + " and the experiments 0 to "
              + (run.study.experiments() - 1));
    }
    Scenario scenario = grid.get(point - 1);
    describe(run.details.putObject("replay").put("experiment", experiment), run.study, scenario);
    return run.results(
        "analyze",
        Json.ofRecord(
            Analysis.of(new Experiments(scenario).observe(experiment, true), scenario.options())));
  }
}
