package org.wimpscope.jobs.command;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wimpscope.engine.analysis.GridChecks;
import org.wimpscope.engine.analysis.Warnings;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.GridResponse;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.ensemble.Scenario;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.model.Backgrounds;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.Deposit;
import org.wimpscope.engine.predict.KnownSpectrum;
import org.wimpscope.jobs.archive.ArchivePlan;
import org.wimpscope.jobs.archive.PartReader;
import org.wimpscope.jobs.archive.Pass;
import org.wimpscope.jobs.archive.UnreadColumns;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.spark.FoldJob;
import org.wimpscope.jobs.study.BlindDetectors;
import org.wimpscope.jobs.study.Scenarios;
import org.wimpscope.jobs.study.Spectra;
import org.wimpscope.jobs.study.Study;
import org.wimpscope.jobs.study.UnusedInputs;
import org.wimpscope.jobs.study.data.Binned;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.data.Samples;
import org.wimpscope.jobs.study.tables.Cut;
import org.wimpscope.jobs.table.Part;

/** Says what a study would read, and how. It opens the start of some files, and starts no Spark. */
public final class CheckCommand {
  /** Files that are shown of each kind; the start of all of them is checked. */
  private static final int SHOWN = 3;

  private CheckCommand() {}

  /** Gives the warnings that an analysis would have of the files; they are among what it prints. */
  public static List<String> run(Run run, PrintWriter out) {
    Study study = run.study;
    for (DetectorSpec spec : study.detectors()) {
      Detector detector = spec.setup().detector();
      LiveTime live = detector.exposure().liveTime();
      out.println(
          "detector "
              + spec.name()
              + ": "
              + detector.target().name()
              + ", "
              + bins(spec)
              + (live == null
                  ? ""
                  : spec.openFrom() != null
                      ? ", live until its last event"
                      : ", " + Digits.of(live.liveDays()) + " live days")
              + (spec.cuts().isEmpty()
                  ? ""
                  : ", cuts on "
                      + spec.cuts().stream().map(Cut::column).collect(Collectors.joining(", "))));
      Optional.ofNullable(detector.response().runs())
          .map(CheckCommand::words)
          .ifPresent(out::println);
      backgrounds(spec, study.samples()).forEach(out::println);
      if (spec.mayCutUnknownLiveTime()) {
        out.println(
            "  without live_time, analyze refuses a time_range that leaves events out, since"
                + " exposure_kg_days cannot be shared out");
      }
      Binned binned = spec.binned();
      if (binned != null) {
        Binned.Read read = binned.read(run.storage, spec, study.skipsBadRows());
        study.checked(spec, () -> GridChecks.withoutUnexpected(read.observation()));
        out.println("  " + read.summary());
      }
      if (Spectra.isGiven(study, spec)) {
        KnownSpectrum spectrum = Spectra.of(study, spec);
        out.println(
            "  a spectrum to invert, from "
                + Digits.of(spectrum.low())
                + " to "
                + Digits.of(spectrum.high())
                + " keV");
      }
    }
    study
        .tableFiles()
        .forEach(
            (file, description) ->
                out.println("table " + Storage.display(file.path()) + "\n    " + description));
    run.samples.preview().forEach(out::println);
    boolean hasEvents =
        !study.sharedEvents().isEmpty()
            || study.detectors().stream().anyMatch(each -> !each.events().isEmpty());
    if (hasEvents || study.detectors().stream().anyMatch(each -> each.binned() != null)) {
      BlindDetectors.refuse(study);
    }
    List<String> unused = new ArrayList<>();
    Warnings doubts = new Warnings();
    List<String> warnings =
        new ArrayList<>(hasEvents ? checkEvents(run, out, unused, doubts) : List.of());
    if (study.detectors().stream().allMatch(each -> !each.expectedEvents().isEmpty())
        && study.hasTruth()) {
      List<Scenario> grid = Scenarios.grid(study);
      grid.forEach(
          scenario ->
              IntStream.range(0, scenario.sources().size())
                  .forEach(k -> Scenarios.model(study, scenario, k)));
      out.println("truth: " + grid.size() + " point(s) to simulate");
    }
    unused.addAll(0, study.unused().lines());
    unused.forEach(line -> out.println("not used: " + line));
    List<String> ofStudy =
        Stream.concat(study.unused().warnings().stream(), doubts.list().stream()).toList();
    ofStudy.forEach(warning -> out.println("warning: " + warning));
    warnings.addAll(ofStudy);
    out.println(
        "No fault found in the study"
            + (hasEvents ? ", its tables and the first rows of each file" : " and its tables")
            + (ofStudy.isEmpty() ? "." : ", apart from the warnings above."));
    return warnings;
  }

  /** Each component as the analysis takes it, after any selection. */
  private static List<String> backgrounds(DetectorSpec spec, Samples samples) {
    Detector detector = spec.setup().detector();
    Double kgDays = spec.openFrom() == null ? detector.exposure().total() : null;
    List<Background> components = detector.response().backgrounds();
    Lazy<Backgrounds> model = new Lazy<>(() -> new DetectorModel(spec.setup()).backgrounds());
    List<String> lines = new ArrayList<>();
    for (int c = 0; c < components.size(); c++) {
      Background each = components.get(c);
      if (each.isFree()
          || samples.wanted().stream()
              .anyMatch(
                  sample ->
                      sample.spec().name().equals(spec.name())
                          && sample.component().equals(each.name()))) {
        continue;
      }
      double events =
          each.isRate() && kgDays == null
              ? Double.NaN
              : model.get().events(c, requireNonNullElse(kgDays, 0.0));
      double rate =
          each.isRate() ? model.get().events(c, 1) : kgDays == null ? Double.NaN : events / kgDays;
      boolean isGrid = detector.gridCells() > 0;
      lines.add(
          Stream.of(
                  Double.isNaN(events) ? "" : Digits.of(events, 4) + " events",
                  Double.isNaN(rate)
                      ? ""
                      : Digits.of(isGrid ? rate : rate / (detector.high() - detector.low()), 4)
                          + (isGrid ? " counts/day/kg" : " counts/day/kg/keV on average"),
                  each.errors() == null ? "" : "with statistical errors")
              .filter(part -> !part.isEmpty())
              .collect(Collectors.joining(", ", "  background " + each.name() + ": ", "")));
    }
    return lines;
  }

  private static String bins(DetectorSpec spec) {
    Detector detector = spec.setup().detector();
    GridResponse grid = detector.response().grid();
    if (grid == null) {
      return Digits.of(detector.low())
          + " to "
          + Digits.of(detector.high())
          + " keV in "
          + spec.setup().bins().count()
          + " bins";
    }
    return grid.observables().words()
        + " "
        + grid.observables().where(0, detector.gridCells() - 1)
        + (grid instanceof GridResponse.Matrices matrices
            ? matrices.recordings().stream()
                .map(
                    each ->
                        (each.deposit() == Deposit.NUCLEAR
                                ? "; recoils from "
                                : "; electronic energies from ")
                            + Digits.of(each.low())
                            + " to "
                            + Digits.of(each.high())
                            + " keV")
                .collect(Collectors.joining())
            : "; signals of " + detector.response().signalMasses().size() + " mass(es)");
  }

  /** Adds to the columns that are not used, and to the doubts about them. */
  private static List<String> checkEvents(
      Run run, PrintWriter out, List<String> unused, Warnings doubts) {
    ArchivePlan plan = ArchivePlan.of(run.storage, run.study, List.of());
    run.samples.checkApartFrom(plan);
    PartReader reader =
        new PartReader(
            run.storage,
            FoldJob.of(run.storage, run.study, null).selections(),
            run.study.skipsBadRows());
    Map<String, List<DataFile>> kinds = new LinkedHashMap<>();
    Map<String, String> firstRows = new HashMap<>();
    Set<String> named = new TreeSet<>();
    List<String> notes = new ArrayList<>();
    UnreadColumns unread = new UnreadColumns();
    Set<String> titles = new LinkedHashSet<>();
    Map<String, DetectorSpec> byName = new HashMap<>();
    run.study.detectors().forEach(each -> byName.put(each.name(), each));
    for (int file = 0; file < plan.entries().size(); file++) {
      ArchivePlan.Entry entry = plan.entries().get(file);
      for (Pass pass : entry.passes()) {
        PartReader.Preview preview = reader.preview(Part.whole(entry.file()), pass);
        unread.add(file, preview.unread(), pass.detectors());
        preview.unread().stream()
            .filter(title -> !titles.contains(title))
            .filter(
                title ->
                    pass.detectors().stream()
                        .map(byName::get)
                        .anyMatch(each -> !run.study.unused().ignores(each, title)))
            .forEach(titles::add);
        kinds.computeIfAbsent(preview.how(), key -> new ArrayList<>()).add(entry.file());
        firstRows.putIfAbsent(preview.how(), preview.firstRows());
        named.addAll(preview.named());
        if (!preview.note().isEmpty()) {
          notes.add(Storage.display(entry.file().path()) + ": " + preview.note());
        }
      }
    }
    unread.warn(run.storage, run.study, plan.files(), doubts);
    if (!titles.isEmpty()) {
      unused.add(
          UnusedInputs.listed(titles.stream().map(InputException::quote).toList())
              + " of the event files");
    }
    kinds.forEach(
        (how, files) -> {
          out.println(
              files.size()
                  + " event file(s), "
                  + Digits.of(files.stream().mapToLong(DataFile::length).sum() / 1e6, 3)
                  + " MB, "
                  + how
                  + "\n    starts: "
                  + firstRows.get(how));
          files.stream()
              .limit(SHOWN)
              .forEach(file -> out.println("    " + Storage.display(file.path())));
        });
    notes.stream().limit(SHOWN).forEach(note -> out.println("note: " + note));
    run.study.detectors().stream()
        .filter(
            each ->
                each.binned() == null && plan.tables().isEmpty() && !named.contains(each.name()))
        .forEach(
            each ->
                out.println(
                    "note: none of the first rows is of "
                        + InputException.quote(each.name())
                        + (named.isEmpty()
                            ? ""
                            : "; they are of "
                                + named.stream()
                                    .limit(10)
                                    .map(InputException::quote)
                                    .collect(Collectors.joining(", ")))));
    plan.tables()
        .forEach(
            table ->
                out.println(
                    Storage.display(table.source().pattern())
                        + " goes through Spark's data source "
                        + requireNonNull(table.source().format()).name()
                        + ", which `check` does not open"));
    Stream.concat(plan.warnings().stream(), plan.notes().stream())
        .forEach(note -> out.println("note: " + note));
    plan.ignored().forEach(file -> out.println("not data: " + Storage.display(file.path())));
    if (!plan.ruledOut().isEmpty()) {
      out.println(plan.ruledOut().size() + " file(s) lie in folders outside time_range");
    }
    return plan.warnings();
  }

  private static String words(Runs runs) {
    return "  runs: "
        + runs.all().size()
        + " used and "
        + runs.rejected()
        + " rejected, with "
        + runs.configurations().size()
        + " different response(s)"
        + (runs.columns().isEmpty() ? "" : "; it takes " + String.join(", ", runs.columns()));
  }
}
