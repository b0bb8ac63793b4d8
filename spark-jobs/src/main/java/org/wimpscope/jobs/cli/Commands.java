package org.wimpscope.jobs.cli;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.command.AnalyzeCommand;
import org.wimpscope.jobs.command.CheckCommand;
import org.wimpscope.jobs.command.EnsembleCommand;
import org.wimpscope.jobs.command.ExportCommand;
import org.wimpscope.jobs.command.HepDataExport;
import org.wimpscope.jobs.command.InitCommand;
import org.wimpscope.jobs.command.InvertCommand;
import org.wimpscope.jobs.command.PredictCommand;
import org.wimpscope.jobs.command.SimulateCommand;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.results.Changes;
import org.wimpscope.jobs.results.Digest;
import org.wimpscope.jobs.results.Json;
import org.wimpscope.jobs.spark.Cluster;
import org.wimpscope.jobs.spark.DrawJob;
import org.wimpscope.jobs.spark.FoldJob;
import org.wimpscope.jobs.topics.ChangesTopic;
import org.wimpscope.jobs.topics.Reports;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Each command's own options, and the job that it starts. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class Commands {
  private static final String EXAMPLE = "%nExample:%n  wimpscope ";

  private Commands() {}

  static final class StoreOptions {
    @Option(
        names = "--store",
        paramLabel = "DIR",
        description = "Keep what was worked out here, and reuse it in the next run.")
    private @Nullable String store;

    @Option(
        names = "--prune",
        description = "Afterwards, remove the store's entries that this run did not use.")
    private boolean prune;

    @Nullable String folder(Storage storage) {
      if (prune && store == null) {
        throw new InputException("--prune needs --store");
      }
      if (store == null) {
        return null;
      }
      String folder = storage.qualify(store);
      Interruption.resumesFrom(folder);
      return folder;
    }
  }

  @Command(
      name = "analyze",
      description = "From events to a verdict, limits, the mass, speeds and modulation.",
      footer = EXAMPLE + "analyze conf/demo.yaml --out out --store store")
  static final class Analyze extends StudyCommand {
    @Mixin private StoreOptions store;

    @Override
    @Nullable String storeFolder(Storage storage) {
      return store.folder(storage);
    }

    @Override
    void run(Storage storage, Cluster cluster) {
      long partBytes = Long.getLong("wimpscope.partBytes", FoldJob.PART_BYTES);
      publishDocument(
          storage,
          cluster,
          Reports.ANALYZE,
          (run, folder) ->
              run.compared(
                  new AnalyzeCommand(run)
                      .ofFiles(folder, store.folder(storage), store.prune, partBytes),
                  folder));
    }
  }

  @Command(
      name = "simulate",
      description = "From a truth to an archive, with a study file that analyses it.",
      footer = EXAMPLE + "simulate conf/demo-truth.yaml --out out-simulated")
  static final class Simulate extends StudyCommand {
    @Option(
        names = "--format",
        paramLabel = "FORMAT",
        description = "parquet (the default) or csv.")
    private DrawJob.Format format = DrawJob.Format.PARQUET;

    @Override
    void run(Storage storage, Cluster cluster) {
      publish(
          storage,
          cluster,
          Reports.SIMULATE,
          (run, folder) -> SimulateCommand.run(run, folder, format));
    }
  }

  @Command(
      name = "ensemble",
      description = "From a truth to bias and coverage over many experiments.",
      footer = EXAMPLE + "ensemble conf/ensemble.yaml --out out-ensemble")
  static final class Ensemble extends StudyCommand {
    @Mixin private StoreOptions store;

    @Override
    @Nullable String storeFolder(Storage storage) {
      return store.folder(storage);
    }

    @Option(
        names = "--replay",
        paramLabel = "N",
        description = "Analyse experiment N alone, in full. Experiments count from 0.")
    private @Nullable Long replay;

    @Option(
        names = "--point",
        paramLabel = "P",
        description = "The point of the grid for --replay, from 1.")
    private int point = 1;

    @Override
    void run(Storage storage, Cluster cluster) {
      Long experiment = replay;
      if (experiment == null) {
        publish(
            storage,
            cluster,
            Reports.ENSEMBLE,
            (run, folder) -> EnsembleCommand.run(run, folder, store.folder(storage), store.prune));
      } else {
        publish(
            storage,
            cluster,
            Reports.ANALYZE,
            (run, folder) -> EnsembleCommand.replay(run, point, experiment));
      }
    }
  }

  @Command(
      name = "predict",
      description = "From a truth to spectra, rates, and the errors and the limit to expect.",
      footer = EXAMPLE + "predict conf/predict.yaml --out out-predicted")
  static final class Predict extends StudyCommand {
    @Override
    void run(Storage storage, Cluster cluster) {
      publish(storage, cluster, Reports.PREDICT, (run, folder) -> PredictCommand.run(run));
    }
  }

  @Command(
      name = "invert",
      description = "From a fitted or tabulated spectrum to f1(v) and its moments.",
      footer = EXAMPLE + "invert conf/invert.yaml --out out-inverted")
  static final class Invert extends StudyCommand {
    @Override
    void run(Storage storage, Cluster cluster) {
      publish(storage, cluster, Reports.INVERT, (run, folder) -> InvertCommand.run(run));
    }
  }

  @Command(
      name = "export",
      description = "Write a study's likelihood for pyhf, or an analysis's results for HEPData.",
      footer =
          EXAMPLE
              + "export conf/demo-s1-s2.yaml --format histfactory --mass 30 --out model.json%n "
              + " wimpscope export out --format hepdata --out submission")
  static final class Export extends BaseCommand {
    @Mixin private StudyOptions study;

    @Option(
        names = "--format",
        required = true,
        paramLabel = "FORMAT",
        description = "histfactory; or hepdata, with an output folder in place of the study.")
    private ExportCommand.Format format;

    @Option(names = "--mass", paramLabel = "GEV", description = "The WIMP's mass, for histfactory.")
    private @Nullable Double mass;

    @Option(
        names = "--out",
        required = true,
        paramLabel = "PATH",
        description = "The JSON file to write; for hepdata, a folder.")
    private String path;

    @Override
    void run(Storage storage, Cluster cluster) {
      Double gev = mass;
      if (format == ExportCommand.Format.HEPDATA) {
        if (gev != null || study.isChanged()) {
          throw new InputException(
              "--mass and --set go with --format histfactory; hepdata takes results as they are");
        }
        HepDataExport.run(storage, storage.qualify(study.path()), storage.qualify(path), out())
            .forEach(this::warn);
      } else if (gev == null) {
        throw new InputException("--format histfactory needs --mass");
      } else {
        ExportCommand.run(
                study.start(storage, cluster).withSamples(null), gev, storage.qualify(path), out())
            .forEach(this::warn);
      }
    }
  }

  @Command(
      name = "diff",
      description = "Say which files, settings and headline numbers differ between two results.",
      footer = EXAMPLE + "diff out-yesterday out")
  static final class Diff extends BaseCommand {
    @Parameters(index = "0", paramLabel = "OLD", description = "An output folder, of any release.")
    private String old;

    @Parameters(index = "1", paramLabel = "NEW", description = "Another.")
    private String now;

    @Option(names = "--json", description = "Print the changes as JSON.")
    private boolean json;

    @Override
    void run(Storage storage, Cluster cluster) {
      Digest before = Digest.read(storage, storage.qualify(old));
      Digest after = Digest.read(storage, storage.qualify(now));
      if (!before.command().equals(after.command())) {
        throw InputException.in(
            now,
            "holds results of "
                + InputException.quote(after.command())
                + ", and the other of "
                + InputException.quote(before.command()));
      }
      if (json) {
        Json.write(Changes.between(before, after), out());
      } else {
        ChangesTopic.lines(Changes.between(before, after), Integer.MAX_VALUE)
            .forEach(answer -> out().println(answer.topic() + ": " + answer.text()));
      }
    }
  }

  @Command(
      name = "init",
      description = "Look at event files or a table of bins, and draft a study file.",
      footer = EXAMPLE + "init data-samples/demo/events --out study.yaml")
  static final class Init extends BaseCommand {
    @Parameters(
        arity = "1..*",
        paramLabel = "FILES",
        description = "Event files, folders or globs.")
    private List<String> files;

    @Option(
        names = "--out",
        paramLabel = "FILE",
        description = "The study file to write (default: study.yaml).")
    private String file = "study.yaml";

    @Option(
        names = "--target",
        paramLabel = "TARGET",
        description = "The target of all detectors, such as Ge or NaI.")
    private @Nullable String target;

    @Option(
        names = "--dataset",
        paramLabel = "NAME",
        description = "The tree, group or sheet, where a file has several.")
    private @Nullable String dataset;

    @Option(
        names = "--kind",
        paramLabel = "KIND",
        description = "What the rows are: events, histogram, counts or rates.")
    private InitCommand.@Nullable Kind kind;

    @Override
    void run(Storage storage, Cluster cluster) {
      InitCommand.run(storage, files, storage.qualify(file), target, dataset, kind);
      out()
          .println(
              "Wrote "
                  + file
                  + ". "
                  + (target == null ? "Fill in each target, look" : "Look")
                  + " at the lines marked CHECK, then run: wimpscope check "
                  + file);
    }
  }

  @Command(
      name = "check",
      description = "Say what a study would read, and how, without running it.",
      footer = EXAMPLE + "check conf/demo.yaml")
  static final class Check extends BaseCommand {
    @Mixin private StudyOptions study;

    @Override
    void run(Storage storage, Cluster cluster) {
      if (!CheckCommand.run(study.start(storage, cluster), out()).isEmpty()) {
        markWarned();
      }
    }
  }
}
