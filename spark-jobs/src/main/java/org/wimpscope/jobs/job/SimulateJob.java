package org.wimpscope.jobs.job;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.ensemble.Scenario;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.simulate.EventGenerator;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.engine.simulate.RandomStreams;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.jobs.archive.Partitions;
import org.wimpscope.jobs.format.parquet.ParquetRows;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.report.Json;
import org.wimpscope.jobs.study.Scenarios;
import org.wimpscope.jobs.study.SimulatedStudy;

/** Draws events on Spark. The truth alone fixes the files, and each has its own random stream. */
public final class SimulateJob {
  private static final double EVENTS_A_FILE = 3e6;
  private static final int MAX_FILES = 1_000_000;
  private static final int SPECTRUM_BINS = 64;

  /** Marks a folder as one that a simulation made, and so may replace. */
  private static final String MARKER = "_SIMULATED";

  private static final String SCHEMA =
      "message events { required int64 time (TIMESTAMP(MICROS,true)); required double energy; }";

  /** The formats that can be written. */
  public enum Format {
    PARQUET,
    CSV
  }

  /** One file: a detector's events between two places of its {@link EventGenerator}. */
  private record Chunk(int detector, int year, int number, double from, double to)
      implements Serializable {}

  private record Writing(
      Storage storage,
      Scenario scenario,
      List<Chunk> chunks,
      String folder,
      Format format,
      String id)
      implements Serializable {
    long write(int index) {
      Chunk chunk = chunks.get(index);
      Scenario.Source source = scenario.sources().get(chunk.detector);
      EventGenerator generator =
          TaskCache.get(
              id + chunk.detector,
              EventGenerator.class,
              () -> new EventGenerator(source.model(scenario.truth())));
      String path =
          String.format(
              Locale.ROOT,
              "%s/%s/year=%d/part-%05d.%s",
              folder,
              Partitions.folder("detector", source.setup().detector().name()),
              chunk.year,
              chunk.number,
              format.name().toLowerCase(Locale.ROOT));
      UniformRandomProvider random =
          RandomStreams.of(scenario.seed(), chunk.detector, chunk.year, chunk.number);
      long[] count = {0};
      Consumer<EventGenerator.Sink> draw =
          sink ->
              generator.draw(
                  chunk.from,
                  chunk.to,
                  random,
                  (energies, times, rows) -> {
                    count[0] += rows;
                    sink.accept(energies, times, rows);
                  });
      storage.write(
          path,
          out -> {
            if (format == Format.CSV) {
              writeCsv(out, draw);
            } else {
              writeParquet(out, draw);
            }
          });
      return count[0];
    }

    private void writeParquet(OutputStream out, Consumer<EventGenerator.Sink> draw)
        throws IOException {
      try (ParquetRows file = new ParquetRows(out, SCHEMA, storage)) {
        draw.accept(
            (energies, times, rows) ->
                IntStream.range(0, rows)
                    .forEach(
                        row ->
                            file.write(
                                into -> {
                                  ParquetRows.put(into, "time", 0, times[row]);
                                  ParquetRows.put(into, "energy", 1, energies[row]);
                                })));
      }
    }

    private static void writeCsv(OutputStream out, Consumer<EventGenerator.Sink> draw)
        throws IOException {
      out.write("time,energy\n".getBytes(StandardCharsets.US_ASCII));
      draw.accept(
          (energies, times, rows) -> {
            StringBuilder text = new StringBuilder();
            for (int row = 0; row < rows; row++) {
              text.append(Times.instant(times[row])).append(',').append(energies[row]).append('\n');
            }
            try {
              out.write(text.toString().getBytes(StandardCharsets.US_ASCII));
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          });
    }
  }

  private SimulateJob() {}

  /** Writes the archive and its study file into a folder, and returns the results. */
  public static ObjectNode run(Run run, String out, Format format) {
    List<Scenario> grid = Scenarios.grid(run.study);
    if (grid.size() > 1) {
      throw InputException.in(
          run.study.path(),
          "simulate takes one truth.wimp_mass and one expected_events; lists are for ensemble");
    }
    Scenario scenario = grid.get(0);
    List<Chunk> chunks = new ArrayList<>();
    ObjectNode detectors = Json.object();
    List<ObjectNode> entries = new ArrayList<>();
    for (int k = 0; k < scenario.sources().size(); k++) {
      EventModel model = Scenarios.model(run.study, scenario, k);
      if (chunks.size() + model.expectedEvents() / EVENTS_A_FILE > MAX_FILES) {
        throw InputException.in(
            run.study.path(),
            "so many events need more than the limit of "
                + MAX_FILES
                + " files; an ensemble can take them");
      }
      addChunks(chunks, k, model);
      entries.add(describe(detectors.putObject(model.setup().detector().name()), model));
    }
    String folder = clear(run, out);
    Writing writing =
        new Writing(run.storage, scenario, chunks, folder, format, UUID.randomUUID().toString());
    List<Integer> indices = IntStream.range(0, chunks.size()).boxed().toList();
    double events = chunks.stream().mapToDouble(chunk -> chunk.to - chunk.from).sum();
    int tasks = (int) Math.min(chunks.size(), 8 + events / EVENTS_A_FILE);
    List<Long> counts =
        chunks.isEmpty()
            ? List.of()
            : run.cluster.run(
                "simulating",
                tasks,
                spark -> spark.parallelize(indices, tasks).map(writing::write).collect());
    for (int i = 0; i < chunks.size(); i++) {
      ObjectNode entry = entries.get(chunks.get(i).detector);
      entry.put("events", entry.path("events").asLong() + counts.get(i));
    }
    SimulatedStudy.write(run.storage, run.study, scenario, out);
    ObjectNode body =
        Json.object().put("wimp_mass", scenario.truth().wimp().mass()).put("seed", scenario.seed());
    body.set("detectors", detectors);
    return run.results("simulate", body);
  }

  private static void addChunks(List<Chunk> chunks, int detector, EventModel model) {
    EventGenerator generator = new EventGenerator(model);
    List<LiveTime.Period> live =
        requireNonNull(model.setup().detector().exposure().liveTime()).periods();
    for (int year = Times.year(live.get(0).start());
        year <= Times.year(live.get(live.size() - 1).end() - 1);
        year++) {
      double from = generator.expectedBefore(Times.startOfYear(year));
      double events = generator.expectedBefore(Times.startOfYear(year + 1)) - from;
      int files = (int) Math.ceil(events / EVENTS_A_FILE);
      for (int number = 0; number < files; number++) {
        chunks.add(
            new Chunk(
                detector,
                year,
                number,
                from + events * number / files,
                from + events * (number + 1) / files));
      }
    }
  }

  private static ObjectNode describe(ObjectNode entry, EventModel model) {
    Cells cells = Cells.of(model.setup().detector());
    double[] below = Vectors.cumulative(model.expectedCells());
    int step = Cells.COUNT / SPECTRUM_BINS;
    entry
        .put("target", model.setup().detector().target().name())
        .put("events", 0L)
        .put("expected_events", model.expectedEvents())
        .put("expected_background", model.expectedBackground());
    return entry.set(
        "spectrum",
        Json.of(
            IntStream.range(0, SPECTRUM_BINS)
                .map(bin -> bin * step)
                .mapToObj(
                    cell ->
                        Json.object()
                            .put("low", cells.energy(cell))
                            .put("high", cells.energy(cell + step))
                            .put("expected_events", below[cell + step] - below[cell]))
                .toList()));
  }

  /** Files left by an earlier, larger simulation would be read as part of this one. */
  private static String clear(Run run, String out) {
    String folder = Storage.resolve(out, SimulatedStudy.EVENTS);
    String marker = Storage.resolve(folder, MARKER);
    String studyFile = Storage.resolve(out, "study.yaml");
    boolean ours = run.storage.status(marker) != null;
    if (studyFile.equals(run.study.path()) || (!ours && run.storage.status(studyFile) != null)) {
      throw InputException.in(
          studyFile, "would be replaced by the simulation's own study file; choose another --out");
    }
    if (!ours && !run.storage.list(folder).isEmpty()) {
      throw InputException.in(folder, "holds files that no simulation wrote; choose another --out");
    }
    // Without its study file a half-written archive cannot be analysed by mistake.
    run.storage.delete(studyFile);
    run.storage.delete(folder);
    run.storage.write(marker, "These events are simulated.\n");
    return folder;
  }
}
