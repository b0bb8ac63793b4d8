package org.wimpscope.jobs.spark;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.ensemble.Scenario;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.simulate.EventGenerator;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.engine.simulate.RandomStreams;
import org.wimpscope.jobs.archive.Partitions;
import org.wimpscope.jobs.format.parquet.ParquetRows;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.SimulatedStudy;

/** Draws events on Spark. The truth alone fixes the files, and each has its own random stream. */
public final class DrawJob implements Serializable {
  private static final long serialVersionUID = 1;
  public static final int MAX_FILES = 1_000_000;
  private static final double EVENTS_A_FILE = 3e6;

  /** The formats that can be written. */
  public enum Format {
    PARQUET,
    CSV
  }

  /** One file: a detector's events between two places of its {@link EventGenerator}. */
  private record Chunk(int detector, int year, int number, double from, double to)
      implements Serializable {}

  private final Storage storage;
  private final Scenario scenario;
  private final String folder;
  private final Format format;
  private final String id = UUID.randomUUID().toString();
  private final List<Chunk> chunks = new ArrayList<>();

  public DrawJob(Storage storage, Scenario scenario, String folder, Format format) {
    this.storage = storage;
    this.scenario = scenario;
    this.folder = folder;
    this.format = format;
  }

  /** Plans the files of the scenario's detector at an index; false if they would be too many. */
  public boolean plan(int detector, EventModel model) {
    if (chunks.size() + model.expectedEvents() / EVENTS_A_FILE > MAX_FILES) {
      return false;
    }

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

    return true;
  }

  /** Writes the planned files, and returns the number of events of each detector. */
  public long[] run(Cluster cluster) {
    long[] drawn = new long[scenario.sources().size()];
    if (chunks.isEmpty()) {
      return drawn;
    }
    List<Integer> indices = IntStream.range(0, chunks.size()).boxed().toList();
    double events = chunks.stream().mapToDouble(chunk -> chunk.to - chunk.from).sum();
    int tasks = (int) Math.min(chunks.size(), 8 + events / EVENTS_A_FILE);
    List<Long> counts =
        cluster.run(
            "simulating",
            tasks,
            spark -> spark.parallelize(indices, tasks).map(this::write).collect());
    indices.forEach(i -> drawn[chunks.get(i).detector] += counts.get(i));
    return drawn;
  }

  private long write(int index) {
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
          Map<String, DoubleUnaryOperator> columns =
              columns(source.setup().detector().response().observables());
          if (format == Format.CSV) {
            writeCsv(out, columns, draw);
          } else {
            writeParquet(out, columns, draw);
          }
        });
    return count[0];
  }

  /** Those after the time, by name: from a drawn energy or position to the value. */
  private static Map<String, DoubleUnaryOperator> columns(@Nullable Observables observables) {
    if (observables == null) {
      return Map.of("energy", energy -> energy);
    }
    Map<String, DoubleUnaryOperator> columns = new LinkedHashMap<>();
    IntStream.range(0, observables.axes().size())
        .forEach(
            axis ->
                columns.put(
                    SimulatedStudy.columnOf(observables, axis),
                    position -> observables.valueAt(axis, position)));
    return columns;
  }

  private void writeParquet(
      OutputStream out,
      Map<String, DoubleUnaryOperator> columns,
      Consumer<EventGenerator.Sink> draw)
      throws IOException {
    String[] names = columns.keySet().toArray(String[]::new);
    DoubleUnaryOperator[] values = columns.values().toArray(DoubleUnaryOperator[]::new);
    String schema =
        Arrays.stream(names)
            .map(name -> "required double " + name + "; ")
            .collect(
                Collectors.joining(
                    "", "message events { required int64 time (TIMESTAMP(MICROS,true)); ", "}"));
    try (ParquetRows file = new ParquetRows(out, schema, storage)) {
      draw.accept(
          (energies, times, rows) ->
              IntStream.range(0, rows)
                  .forEach(
                      row ->
                          file.write(
                              into -> {
                                ParquetRows.put(into, "time", 0, times[row]);
                                for (int c = 0; c < names.length; c++) {
                                  ParquetRows.put(
                                      into,
                                      names[c],
                                      c + 1,
                                      values[c].applyAsDouble(energies[row]));
                                }
                              })));
    }
  }

  private static void writeCsv(
      OutputStream out,
      Map<String, DoubleUnaryOperator> columns,
      Consumer<EventGenerator.Sink> draw)
      throws IOException {
    out.write(
        ("time," + String.join(",", columns.keySet()) + "\n").getBytes(StandardCharsets.US_ASCII));
    draw.accept(
        (energies, times, rows) -> {
          StringBuilder text = new StringBuilder();
          for (int row = 0; row < rows; row++) {
            text.append(Times.instant(times[row]));
            for (DoubleUnaryOperator value : columns.values()) {
              text.append(',').append(value.applyAsDouble(energies[row]));
            }
            text.append('\n');
          }
          try {
            out.write(text.toString().getBytes(StandardCharsets.US_ASCII));
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }
}
