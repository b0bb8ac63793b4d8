package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.GridResponse;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Quadrature;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.Constants;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.summary.Setup;

/**
 * What the events of a detector that records observables, and its tables, say against each other.
 */
public final class GridChecks {
  /** A response should miss less than this share of a signal. */
  private static final double MISSED = 0.02;

  /** Recoils are followed up to this many keV. */
  private static final double HIGHEST = 2000;

  private GridChecks() {}

  /** The cells that hold events, but no stated background; none if some background is unknown. */
  private static int[] withoutBackground(Observation observation) {
    List<Background> components = observation.detector().response().backgrounds();
    if (observation.detector().gridCells() == 0
        || !observation.hasEnergies()
        || components.isEmpty()
        || components.stream().anyMatch(Background::isLowerBound)) {
      return new int[0];
    }
    double[] counts = observation.cellCounts();
    double[] background = observation.instrument.model().backgrounds().expected(1);
    return IntStream.range(0, counts.length)
        .filter(cell -> counts[cell] > 0 && background[cell] == 0)
        .toArray();
  }

  /** Refuses an event that neither a background nor any signal could give. */
  public static Observation withoutUnexpected(Observation observation) {
    GridResponse response = observation.detector().response().grid();
    for (int cell : withoutBackground(observation)) {
      Checks.require(
          requireNonNull(response).tables().stream()
              .flatMap(table -> Arrays.stream(table.stated()))
              .anyMatch(row -> row[cell] > 0),
          "there is an event "
              + response.observables().where(cell)
              + ", where no background and no signal is expected. Check the order and the units of"
              + " the observables; if it is real, add a background that can give it, or cut that"
              + " part away");
    }
    return observation;
  }

  static void warnOfEmptyTemplates(Observation observation, Warnings warnings) {
    int[] cells = withoutBackground(observation);
    if (cells.length > 0
        && Vectors.sum(observation.instrument.model().backgrounds().expected(1)) > 0) {
      warnings.add(
          observation.name(),
          "some events lie in bins where the templates expect no background at all, so they can"
              + " only count as signal; if the templates come from a simulation,"
              + " give their errors or their `simulated_events`");
    }
  }

  /** Of some rising masses in GeV, it names the first whose recoils go on beyond the response. */
  public static void warnOfEnd(Setup setup, List<Double> masses, Halo halo, Warnings warnings) {
    GridResponse.Recording response = setup.detector().response().recording(setup.deposit());
    if (response == null || setup.detector().response().signal() != null) {
      return;
    }
    DetectorModel model = new DetectorModel(setup);
    SpeedDistribution speeds = TabulatedSpeeds.sample(halo.average());
    for (double mass : masses) {
      Wimp wimp = new Wimp(mass, 1, 1, setup.interaction(), Constants.PROTON_MASS);
      double seen = Vectors.sum(model.signal(wimp, speeds));
      for (GridResponse.Matrix matrix : response.matrices()) {
        double end = matrix.energies()[matrix.energies().length - 1];
        if (end <= response.high() && missed(setup, matrix, wimp, speeds) > MISSED * seen) {
          warnings.add(
              setup.detector().name(),
              "the response ends at "
                  + Digits.of(end)
                  + " keV while it still sees a WIMP of "
                  + Digits.of(mass, 3)
                  + " GeV, and heavier ones. Their limits are weaker than need be, and a fit of"
                  + " such a signal is biased; extend the response, or cut the observables where"
                  + " those recoils would fall");
          return;
        }
      }
    }
  }

  /** Per kg and day, if the last row held for all higher energies. */
  private static double missed(
      Setup setup, GridResponse.Matrix matrix, Wimp wimp, SpeedDistribution speeds) {
    Target target = setup.detector().target();
    String element = matrix.element();
    DoubleUnaryOperator spectrum =
        wimp.spectrum(element == null ? target : target.only(element), setup.formFactor(), speeds);
    int last = matrix.energies().length - 1;
    double end = matrix.energies()[last];
    return Vectors.sum(matrix.chances().stated()[last])
        * Quadrature.integrate(
            log -> Math.exp(log) * spectrum.applyAsDouble(Math.exp(log)),
            Math.log(end),
            Math.log(Math.max(end, HIGHEST)),
            32);
  }
}
