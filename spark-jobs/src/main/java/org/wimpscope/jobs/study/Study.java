package org.wimpscope.jobs.study;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Options;
import org.wimpscope.engine.analysis.WindowPlan;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.data.EventSource;
import org.wimpscope.jobs.study.data.Samples;
import org.wimpscope.jobs.study.detector.DetectorReader;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.tables.TableEntry;
import org.wimpscope.jobs.study.tables.UncertaintyReader;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.study.yaml.Overrides;
import org.wimpscope.jobs.study.yaml.YamlFile;

/** A study file, checked in full, with the small tables that it names. */
public final class Study {
  public static final int MAX_DETECTORS = 1000;

  /** With the time span this bounds the day counts of all detectors, which one task may hold. */
  public static final int MAX_TOTAL_BINS = 10_000;

  /** The keys that say how to analyse. The study of a simulated archive inherits them. */
  static final List<String> ANALYSIS_KEYS =
      List.of(
          "form_factor",
          "interaction",
          "couplings",
          "posterior",
          "calibrate",
          "wimp_mass",
          "bins",
          "modulation",
          "compare",
          "method",
          "likelihood",
          "nuisances",
          "detail",
          "figures",
          "windows",
          "limits");

  private static final List<String> DATA_KEYS =
      List.of("events", "detectors", "bad_rows", "duplicates", "ignore");
  private static final List<String> SIMULATION_KEYS =
      List.of(
          "truth",
          "expected_events",
          "energies",
          "forecast",
          "experiments",
          "estimators",
          "draw",
          "seed");

  /** What to do about files that hold the same events. */
  public enum Duplicates {
    FAIL,
    WARN,
    IGNORE
  }

  final Field root;
  final StudyTables tables = new StudyTables();
  private final Samples samples;
  private final List<DetectorSpec> detectors = new ArrayList<>();
  private final List<EventSource> sharedEvents;
  private final FormFactor formFactor;
  private final Options options;
  private final Map<String, Overlay> overlays;
  private final @Nullable WindowPlan windows;
  private final boolean skipsBadRows;
  private final Duplicates duplicates;
  private final @Nullable TruthSpec truth;
  private final FigureSettings figures;
  private final PredictSettings predict;
  private final EnsembleSettings ensemble;

  private Study(Field root, Samples samples) {
    this.root = root;
    this.samples = samples;
    root.allowing(
        Stream.of(DATA_KEYS, ANALYSIS_KEYS, SIMULATION_KEYS).flatMap(List::stream).toList(),
        DetectorReader.KEYS);
    Field modulation = root.get("modulation").allowing("trend", "period_days", "peak");
    Cycle cycle = ModulationReader.cycle(modulation, Cycle.ANNUAL);
    formFactor =
        root.get("form_factor")
            .or(
                FormFactor.Model.HELM,
                field -> new FormFactorReader(tables, DetectorReader.elements(root)).read(field));
    InteractionReader interactions = new InteractionReader(root, tables, formFactor);
    readDetectors(
        new DetectorReader(root, tables, samples, formFactor, cycle, interactions.assumed()));
    sharedEvents = EventSource.all(root.get("events"));
    HaloReader halos = new HaloReader(tables, cycle);
    truth = root.get("truth").orNull(field -> TruthSpec.read(field, halos, interactions));
    Map<String, Halo> compared = new LinkedHashMap<>();
    root.get("compare").entries().forEach((name, field) -> compared.put(name, halos.halo(field)));
    if (root.get("compare").isAbsent()) {
      compared.putAll(Options.DEFAULT.halos());
      if (truth != null && !root.get("truth").get("halo").isAbsent()) {
        compared.put("truth", truth.truths().get(0).halo());
      }
    }
    LimitsReader limits = new LimitsReader(tables, halos);
    Field trend = modulation.get("trend");
    options =
        new Options(
            root.get("wimp_mass").orNull(TruthSpec::wimpMass),
            ModulationReader.degree(trend),
            compared,
            root.get("method").or(false, field -> field.word("auto", "folded").equals("folded")),
            limits.settings(root.get("limits"), truth == null ? null : truth.truths().get(0)),
            FurtherReader.read(root),
            ModulationReader.halfLives(trend),
            root.get("detail").or(false, field -> field.word("full", "brief").equals("brief")),
            root.get("likelihood")
                .or(
                    detectors.stream().anyMatch(each -> each.stated().response().runs() != null),
                    field -> field.word("energy", "time-and-energy").equals("time-and-energy")));
    overlays = limits.overlays(root.get("limits").get("overlay"));
    skipsBadRows =
        root.get("bad_rows").or(false, field -> field.word("fail", "skip").equals("skip"));
    duplicates =
        root.get("duplicates").or(Duplicates.FAIL, field -> field.constant(Duplicates.class));
    predict =
        PredictSettings.read(
            root,
            detectors.stream()
                .mapToDouble(each -> each.setup().detector().low())
                .max()
                .orElseThrow());
    ensemble = EnsembleSettings.read(root);
    figures = FigureSettings.read(root.get("figures"));
    if (detectors.stream().anyMatch(each -> !each.stated().response().kind().edges().isEmpty())) {
      root.refuse(
          List.of("windows"), "cannot go with a detector that is `counted` or has `net_rates`");
    }
    windows = root.get("windows").orNull(new WindowsReader(tables, detectors)::read);
    SignalChecks.refuse(this);
  }

  /** Reads a study file, given by its full name. */
  public static Study read(Storage storage, String path) {
    return read(storage, path, List.of());
  }

  /** The same with some {@link Overrides}. */
  public static Study read(Storage storage, String path, List<String> overrides) {
    Field root;
    try {
      root = YamlFile.read(storage, path);
    } catch (InputException e) {
      if (path.matches("(?i).*\\.(ya?ml|json)") || storage.status(path) == null) {
        throw e;
      }
      throw new InputException(
          e.getMessage()
              + ". If it holds data, draft a study file with: wimpscope init "
              + Storage.display(path),
          e);
    }
    return new Study(Overrides.apply(root, overrides), new Samples(Map.of()));
  }

  /** The same study with the sums of its samples, by the paths of their fields. */
  public Study with(Map<String, Samples.Sums> sums) {
    return new Study(root, new Samples(sums));
  }

  public Samples samples() {
    return samples;
  }

  private void readDetectors(DetectorReader reader) {
    Field list = root.get("detectors");
    if (!list.isList() || list.items().isEmpty() || list.items().size() > MAX_DETECTORS) {
      throw list.error(
          "must be a list of 1 to " + MAX_DETECTORS + " detectors, each starting with `- name:`");
    }
    Set<String> names = new HashSet<>();
    int bins = 0;
    for (Field field : list.items()) {
      DetectorSpec detector = reader.read(field);
      bins += detector.setup().bins().count();
      if (!names.add(detector.name())) {
        throw field
            .get("name")
            .error(InputException.quote(detector.name()) + " is the name of another detector");
      }
      if (bins > MAX_TOTAL_BINS) {
        throw field.error(
            "all detectors together have more than the limit of "
                + MAX_TOTAL_BINS
                + " energy bins");
      }
      detectors.add(detector);
    }
    SharedBackgrounds.check(list, detectors);
    SharedBackgrounds.shareSamples(list, detectors, samples());
    root.get("truth")
        .get("detectors")
        .allowing(list.items().stream().map(each -> each.get("name").text()).toList());
    new UncertaintyReader(root.get("nuisances"))
        .checkUsed(
            detectors.stream()
                .flatMap(each -> Stream.of(each.setup().detector().response(), each.actual()))
                .filter(Objects::nonNull));
  }

  public String path() {
    return root.file();
  }

  /** An error at the line of one detector's entry. */
  public InputException error(DetectorSpec detector, String cause) {
    return field(detector).error(cause);
  }

  /** Blames one detector's entry for what the engine refuses. */
  public <T> T checked(DetectorSpec detector, Supplier<T> work) {
    try {
      return work.get();
    } catch (IllegalArgumentException impossible) {
      throw error(detector, String.valueOf(impossible.getMessage()));
    }
  }

  /** The file of a detector's live time, which it must have. */
  public String liveTimeFile(DetectorSpec detector) {
    Field entry = field(detector).get("live_time").or(field(detector).get("runs"), same -> same);
    return entry.isList() ? path() : (entry.isMap() ? entry.get("file") : entry).filePath();
  }

  Field field(DetectorSpec detector) {
    return root.get("detectors").items().get(detectors.indexOf(detector));
  }

  public List<DetectorSpec> detectors() {
    return detectors;
  }

  public List<EventSource> sharedEvents() {
    return sharedEvents;
  }

  /** Of the signal that the analysis assumes. */
  public CrossSectionKind crossSectionKind() {
    return detectors.stream().allMatch(each -> each.setup().detector().response().signal() != null)
        ? CrossSectionKind.AS_GIVEN
        : CrossSectionKind.of(detectors.get(0).setup().interaction());
  }

  public FormFactor formFactor() {
    return formFactor;
  }

  public UnusedInputs unused() {
    return new UnusedInputs(this);
  }

  public Options options() {
    return options;
  }

  public Map<String, Overlay> overlays() {
    return overlays;
  }

  /** Null if it asks for none. */
  public @Nullable WindowPlan windows() {
    return windows;
  }

  /** Blames `windows` for what the engine refuses. */
  public <T> T checkedWindows(Supplier<T> work) {
    return root.get("windows").checked(work);
  }

  public boolean skipsBadRows() {
    return skipsBadRows;
  }

  public Duplicates duplicates() {
    return duplicates;
  }

  public boolean hasTruth() {
    return truth != null;
  }

  /** For the commands that need one. */
  public TruthSpec truth() {
    if (truth == null) {
      throw root.get("truth")
          .error("is missing; this command needs at least truth: {wimp_mass: ...}");
    }
    return truth;
  }

  public FigureSettings figures() {
    return figures;
  }

  public PredictSettings predict() {
    return predict;
  }

  public EnsembleSettings ensemble() {
    return ensemble;
  }

  /** The file's content as maps, lists, numbers and text. */
  public Object settings() {
    return requireNonNull(root.plain(Map.of()));
  }

  /** The same with each table's numbers in place of its name: all that a simulation depends on. */
  public Object settingsWithTables() {
    Map<String, Object> contents = new HashMap<>(Map.of("experiments", ""));
    tables
        .loaded()
        .forEach(
            table ->
                contents.merge(
                    table.field().path(),
                    (table.anchor().isEmpty() ? "" : table.anchor()) + table.csv().get(),
                    (first, next) -> first + "" + next));
    for (Samples.Wanted each : samples().wanted()) {
      Samples.Sums sums = samples().sumsOf(each.field());
      contents.put(
          each.field().path(),
          each.field().plain(Map.of())
              + (sums == null
                  ? ""
                  : " " + Arrays.hashCode(sums.weights()) + " " + Arrays.hashCode(sums.squares())));
    }
    return requireNonNull(root.plain(contents));
  }

  /** The tables that were read, and how. */
  public Map<DataFile, String> tableFiles() {
    Map<DataFile, String> files = new LinkedHashMap<>();
    tables.loaded().forEach(table -> files.putIfAbsent(table.file(), table.description()));
    return files;
  }

  /** Every path that the study names as an input; among them folders and globs. */
  public Set<String> namedFiles() {
    Set<String> paths = new HashSet<>(Set.of(path()));
    tables.loaded().forEach(table -> paths.add(table.file().path()));
    sharedEvents.forEach(source -> paths.add(source.pattern()));
    samples().wanted().forEach(each -> paths.add(each.spec().events().get(0).pattern()));
    for (DetectorSpec detector : detectors) {
      detector.events().forEach(source -> paths.add(source.pattern()));
      Stream.of("counts", "histogram", "net_rates", "rates", "amplitudes", "spectrum")
          .map(field(detector)::get)
          .filter(each -> !each.isAbsent() && !each.hasKeys())
          .forEach(each -> paths.add(TableEntry.of(each).path()));
    }
    return paths;
  }
}
