package org.wimpscope.jobs.study;

import java.util.List;
import java.util.stream.Stream;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.SignalSpectra;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.Readout;
import org.wimpscope.engine.physics.Deposit;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Migdal;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.detector.GridReader;
import org.wimpscope.jobs.study.yaml.Field;

/** Refuses a study whose detectors cannot record the signal that it assumes or simulates. */
final class SignalChecks {
  /** Of a signal: what may come from recoils that the model's slices cannot follow. */
  private static final double MOST_UNRESOLVED = 0.002;

  private SignalChecks() {}

  static void refuse(Study study) {
    if (study.hasTruth()
        && CrossSectionKind.of(study.truth().truths().get(0).wimp().interaction())
            != CrossSectionKind.of(study.detectors().get(0).setup().interaction())) {
      throw study
          .root
          .get("truth")
          .error(
              "its cross section and that of `interaction` have different units; give both a"
                  + " mediator_mass of 0, or neither");
    }
    for (DetectorSpec detector : study.detectors()) {
      checkReadyMasses(study, detector);
      checkGiven(study, detector);
      Stream.concat(
              Stream.of(detector.setup().interaction()),
              study.hasTruth()
                  ? Stream.of(study.truth().truths().get(0).wimp().interaction())
                  : Stream.empty())
          .filter(each -> detector.setup().detector().response().signalMasses().isEmpty())
          .distinct()
          .forEach(each -> checkInteraction(study, detector, each));
    }
  }

  /** A detector that brings its signals would drop out at any other mass. */
  private static void checkReadyMasses(Study study, DetectorSpec detector) {
    List<Double> ready = detector.setup().detector().response().signalMasses();
    for (Field asked :
        List.of(study.root.get("limits").get("masses"), study.root.get("truth").get("wimp_mass"))) {
      List<Double> masses = asked.numbers(ready.isEmpty() ? TruthSpec::wimpMass : Field::number);
      if (!ready.isEmpty() && !ready.containsAll(masses)) {
        throw asked.error(
            "must be among the masses of the signal of " + InputException.quote(detector.name()));
      }
    }
  }

  private static void checkGiven(Study study, DetectorSpec detector) {
    Response response = detector.setup().detector().response();
    SignalSpectra given = response.signal();
    if (given == null) {
      return;
    }
    checkRecords(study, detector, given.deposit());
    if (response.hasLineWithoutWidth()) {
      throw study
          .field(detector)
          .get("signal")
          .error("a line is as wide as the resolution, so the detector needs one");
    }
  }

  private static void checkRecords(Study study, DetectorSpec detector, Deposit deposit) {
    Response response = detector.setup().detector().response();
    if (response.grid() != null && response.recording(deposit) == null) {
      throw study.error(
          detector,
          "needs a matrix under `"
              + GridReader.responseKey(deposit)
              + "`, since the signal is "
              + (deposit == Deposit.NUCLEAR ? "a nucleus's recoil" : "electronic"));
    }
  }

  private static void checkInteraction(
      Study study, DetectorSpec detector, Interaction interaction) {
    checkRecords(study, detector, interaction.deposit());
    Migdal migdal = interaction.migdal();
    if (migdal != null
        && detector.setup().detector().target().elements().stream()
            .noneMatch(migdal.shells()::containsKey)) {
      throw study.error(detector, "`migdal` has a table for none of its elements");
    }
    if (migdal == null
        && !interaction.isContact()
        && Readout.of(new DetectorModel(detector.setup())).unresolvedShare(interaction)
            > MOST_UNRESOLVED) {
      throw study.error(
          detector,
          "would record recoils of next to no energy, where the rate through so light a mediator"
              + " soars; raise the threshold, or give "
              + (detector.setup().detector().gridCells() > 0
                  ? "a recoil_range"
                  : "a recoil_efficiency")
              + " that ends where the response is no longer known");
    }
  }
}
