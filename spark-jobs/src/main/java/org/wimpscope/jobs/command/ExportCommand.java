package org.wimpscope.jobs.command;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.wimpscope.engine.analysis.Estimates;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.HistFactory;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.archive.ArchivePlan;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.results.Json;
import org.wimpscope.jobs.spark.FoldJob;

/** Writes a study's likelihood at one mass, so that another program can check a result. */
public final class ExportCommand {
  /** What can be written. */
  public enum Format {
    HISTFACTORY,
    HEPDATA
  }

  private ExportCommand() {}

  /** The mass is in GeV. Says what was written, and gives the warnings about the data. */
  public static List<String> run(Run run, double mass, String file, PrintWriter out) {
    if (!(mass >= MassEstimate.LIGHTEST / 100 && mass <= 100 * MassEstimate.HEAVIEST)) {
      throw new InputException("--mass must be a WIMP's mass in GeV");
    }
    ArchivePlan plan = ArchivePlan.of(run.storage, run.study, List.of(file));
    if (run.study.namedFiles().contains(file) || plan.paths().contains(file)) {
      throw InputException.in(file, "is an input of the study; choose another --out");
    }
    Observer.Observed observed =
        new AnalyzeCommand(run).observe(plan, null, false, FoldJob.PART_BYTES);
    if (observed.shared() != null) {
      throw InputException.in(
          run.study.path(), observed.shared() + ", so they have no likelihood in common");
    }
    Outcome<HistFactory> found =
        new Estimates(observed.observations(), run.study.options()).signal().export(mass);
    if (found instanceof Outcome.Unavailable<HistFactory> none) {
      throw InputException.in(
          run.study.path(), "there is no model at " + Digits.of(mass) + " GeV: " + none.reason());
    }
    HistFactory model = found.get();
    run.storage.write(file, Json.pretty(model.workspace()));
    out.println(
        "Wrote "
            + Storage.display(file)
            + ". Its parameter mu is the cross section in units of "
            + Digits.of(model.unit())
            + " "
            + run.study.crossSectionKind().unit()
            + ".");
    out.println(
        "Check: the asymptotic CLs limit at "
            + Digits.of(100 * run.study.options().limits().confidence())
            + "% confidence is mu = "
            + Digits.of(model.limit(), 4)
            + ".");
    List<String> losses = new ArrayList<>(model.losses());
    List<String> others =
        observed.observations().stream()
            .map(Observation::name)
            .filter(name -> !model.detectors().contains(name))
            .toList();
    if (!others.isEmpty()) {
      losses.add(
          "detectors without a spectrum, an exposure or a fully stated background, so these are"
              + " left out: "
              + String.join(", ", others));
    }
    losses.add(
        "what `analyze` adds to that limit: toys, the correction for whole events, a power"
            + " constraint, and the optimum interval");
    losses.forEach(each -> out.println("The format cannot hold " + each + "."));
    return Stream.concat(observed.warnings().stream(), run.warnings.stream()).toList();
  }
}
