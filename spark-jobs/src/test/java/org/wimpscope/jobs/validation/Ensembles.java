package org.wimpscope.jobs.validation;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.wimpscope.engine.ensemble.Experiments;
import org.wimpscope.engine.ensemble.Scenario;
import org.wimpscope.engine.ensemble.Trial;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.predict.MassForecast;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.results.Json;
import org.wimpscope.jobs.store.Store;
import org.wimpscope.jobs.study.Scenarios;
import org.wimpscope.jobs.study.Study;
import org.yaml.snakeyaml.Yaml;

/** The trials of the studies. Each block of experiments is kept in a file, so a run can resume. */
final class Ensembles {
  private static final int BLOCKS = 50;

  private final Path studies;
  private final Path work;
  private final PrintStream out;

  Ensembles(Path studies, Path work, PrintStream out) {
    this.studies = studies;
    this.work = work;
    this.out = out;
  }

  /** One point of a study's grid. */
  final class Point {
    private final String name;
    private final Scenario scenario;
    private final long experiments;
    private final Path folder;

    private Point(String variant, Study study, Scenario scenario) {
      this.scenario = scenario;
      name =
          variant
              + " at "
              + Digits.of(scenario.truth().wimp().mass())
              + " GeV"
              + (events() == null ? "" : " and " + Digits.of(events()) + " events");
      experiments = study.ensemble().experiments();
      folder =
          work.resolve(
              Store.hash(
                  Json.compact(study.settingsWithTables()) + experiments + " " + scenario.index()));
    }

    String name() {
      return name;
    }

    private Double events() {
      return scenario.sources().get(0).expectedSignal();
    }

    /** The 68% interval of the mass from exactly the expected spectra. */
    Interval asimovInterval() {
      Map<String, Double> events = new HashMap<>();
      scenario
          .sources()
          .forEach(each -> events.put(each.setup().detector().name(), each.expectedSignal()));
      return MassForecast.of(
              scenario.sources().stream().map(Scenario.Source::setup).toList(),
              scenario.truth(),
              events,
              null)
          .mass()
          .get()
          .interval68();
    }

    /** Of all experiments, in their order. */
    List<Trial> trials() {
      Lazy<Experiments> runner =
          new Lazy<>(
              () -> {
                out.println("Running " + name + ".");
                return new Experiments(scenario);
              });
      return IntStream.range(0, BLOCKS)
          .parallel()
          .mapToObj(block -> block(block, runner))
          .flatMap(List::stream)
          .toList();
    }

    private List<Trial> block(int block, Lazy<Experiments> runner) {
      Path file = folder.resolve(block + ".trials");
      try {
        if (!Files.exists(file)) {
          List<Trial> trials =
              LongStream.range(experiments * block / BLOCKS, experiments * (block + 1) / BLOCKS)
                  .mapToObj(i -> runner.get().run(i))
                  .flatMap(List::stream)
                  .toList();
          // A block that was cut off never has the name of a whole one.
          Files.move(
              Cli.write(folder.resolve(block + ".part"), encode(trials)),
              file,
              StandardCopyOption.ATOMIC_MOVE);
        }
        return decode(Files.readAllBytes(file));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  /** Those that a figure asks for. */
  List<Point> points(Figure figure) {
    Map<String, String> options = figure.options();
    Path file = studies.resolve(figure.study() + ".yaml").normalize();
    List<String> overrides =
        new ArrayList<>(
            options.containsKey("scale")
                ? scaled(file, Double.parseDouble(options.get("scale")))
                : List.of());
    Optional.ofNullable(options.get("set"))
        .ifPresent(all -> overrides.addAll(List.of(all.split(","))));
    Study study = Study.read(Cli.STORAGE, Cli.STORAGE.qualify(file.toString()), overrides);
    String variant =
        figure.study()
            + Stream.of("scale", "set")
                .filter(options::containsKey)
                .map(key -> " " + key + "=" + options.get(key))
                .collect(Collectors.joining());
    BiPredicate<String, Double> matches =
        (key, value) -> !options.containsKey(key) || Double.parseDouble(options.get(key)) == value;
    return Scenarios.grid(study).stream()
        .map(scenario -> new Point(variant, study, scenario))
        .filter(
            each ->
                matches.test("mass", each.scenario.truth().wimp().mass())
                    && matches.test("events", each.events()))
        .toList();
  }

  /** The overrides that multiply a study's signal and all its backgrounds. */
  private static List<String> scaled(Path file, double factor) {
    JsonNode study = new ObjectMapper().valueToTree(new Yaml().load(Cli.read(file)));
    JsonNode events = study.path("expected_events");
    List<Double> signals = new ArrayList<>();
    (events.isArray() ? events : List.of(events))
        .forEach(each -> signals.add(factor * each.asDouble()));
    List<String> overrides = new ArrayList<>(List.of("expected_events=" + signals));
    for (JsonNode detector : study.path("detectors")) {
      for (JsonNode component : detector.path("background")) {
        Stream.of("rate", "events")
            .filter(component::has)
            .forEach(
                key -> ((ObjectNode) component).put(key, factor * component.get(key).asDouble()));
      }
      overrides.add(
          "detectors."
              + detector.path("name").asText()
              + ".background="
              + detector.path("background"));
    }
    return overrides;
  }

  private static byte[] encode(List<Trial> trials) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(new GZIPOutputStream(bytes)))) {
      out.writeInt(trials.size());
      for (Trial each : trials) {
        out.writeUTF(each.id());
        out.writeBoolean(each.isTest());
        for (double number : new double[] {each.truth(), each.value(), each.error()}) {
          out.writeDouble(number);
        }
        for (Interval interval : Arrays.asList(each.interval68(), each.interval95())) {
          out.writeDouble(interval == null ? Double.NaN : interval.low());
          out.writeDouble(interval == null ? Double.NaN : interval.high());
        }
        out.writeDouble(each.pValue());
      }
    }
    return bytes.toByteArray();
  }

  private static List<Trial> decode(byte[] bytes) throws IOException {
    List<Trial> trials = new ArrayList<>();
    try (DataInputStream in =
        new DataInputStream(
            new BufferedInputStream(new GZIPInputStream(new ByteArrayInputStream(bytes))))) {
      for (int left = in.readInt(); left > 0; left--) {
        trials.add(
            new Trial(
                in.readUTF().intern(),
                in.readBoolean(),
                in.readDouble(),
                in.readDouble(),
                in.readDouble(),
                interval(in),
                interval(in),
                in.readDouble()));
      }
    }
    return trials;
  }

  private static Interval interval(DataInputStream in) throws IOException {
    Interval read = new Interval(in.readDouble(), in.readDouble());
    return Double.isNaN(read.low()) ? null : read;
  }
}
