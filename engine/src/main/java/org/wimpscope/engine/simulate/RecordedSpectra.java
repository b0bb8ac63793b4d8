package org.wimpscope.engine.simulate;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.numbers.gamma.Erf;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.Kinematics;
import org.wimpscope.engine.physics.Nuclide;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Setup;

/** The signal that a detector records in each of its cells, per kg and day. */
public final class RecordedSpectra {
  /** The resolution is followed out to this many σ. */
  private static final double REACH = 6;

  /** Cells added on each side of the range, for recoils that the resolution moves into it. */
  private static final int MARGIN = 256;

  private RecordedSpectra() {}

  /** Indexed by the {@link Halo#PHASES} of the truth's cycle, then by cell. */
  static double[][] throughCycle(Setup setup, Truth truth) {
    double[][] rates = of(setup, truth.wimp(), truth.halo().throughCycle());
    Truth.Injected injected = truth.injected();
    return injected == null ? rates : inject(rates, injected.fraction());
  }

  /** One spectrum for each speed distribution. */
  public static double[][] of(Setup setup, Wimp wimp, List<SpeedDistribution> halos) {
    Detector detector = setup.detector();
    Cells cells = Cells.of(detector);
    double sigma = detector.response().resolution();
    int margin = sigma > 0 ? MARGIN : 0;
    double bottom = Math.max(0, detector.low() - REACH * sigma);
    double[] edges =
        Vectors.tabulate(
            Cells.COUNT + 2 * margin + 1,
            i -> {
              int inside = i - margin;
              if (inside < 0) {
                return bottom + (cells.energy(0) - bottom) * i / margin;
              }
              return inside <= Cells.COUNT
                  ? cells.energy(inside)
                  : detector.high() + REACH * sigma * (inside - Cells.COUNT) / margin;
            });
    double[][] rates = beforeResolution(setup, wimp, halos, edges);
    double[][] recorded = sigma > 0 ? smear(rates, edges, cells, sigma) : rates;
    for (int cell = 0; cell < Cells.COUNT; cell++) {
      double efficiency = detector.response().efficiencyAt(cells.energy(cell + 0.5));
      for (double[] phase : recorded) {
        phase[cell] *= efficiency;
      }
    }
    return recorded;
  }

  private static double[][] beforeResolution(
      Setup setup, Wimp wimp, List<SpeedDistribution> halos, double[] edges) {
    Quenching quenching = setup.detector().response().quenching();
    double[][] rates = new double[halos.size()][edges.length - 1];
    for (Target.Component component : setup.detector().target().components()) {
      Nuclide nuclide = component.nuclide();
      double alpha = Kinematics.alpha(wimp.mass(), nuclide.mass());
      double scale = wimp.rateScale(component);
      DoubleUnaryOperator formFactor = setup.formFactor().squared(nuclide);
      double[] recoils =
          Arrays.stream(edges).map(edge -> quenching.recoil(nuclide, edge)).toArray();
      for (int i = 0; i + 1 < edges.length; i++) {
        double root = (Math.sqrt(recoils[i]) + Math.sqrt(recoils[i + 1])) / 2;
        double factor =
            scale
                * formFactor.applyAsDouble(root * root)
                * Math.max(0, recoils[i + 1] - recoils[i]);
        for (int phase = 0; phase < rates.length; phase++) {
          rates[phase][i] += factor * halos.get(phase).eta(alpha * root);
        }
      }
    }
    return rates;
  }

  private static double[][] smear(double[][] rates, double[] edges, Cells cells, double sigma) {
    double[][] smeared = new double[rates.length][Cells.COUNT];
    double[] shares = new double[Cells.COUNT];
    double unit = 1 / (sigma * Math.sqrt(2));
    for (int source = 0; source + 1 < edges.length; source++) {
      double energy = (edges[source] + edges[source + 1]) / 2;
      int from = (int) cells.position(Math.max(0, energy - REACH * sigma));
      int to = (int) Math.ceil(cells.position(energy + REACH * sigma));
      double below = Erf.value((cells.energy(from) - energy) * unit);
      for (int cell = from; cell < to; cell++) {
        double next = Erf.value((cells.energy(cell + 1) - energy) * unit);
        shares[cell] = Math.max(0, next - below) / 2;
        below = next;
      }
      for (int phase = 0; phase < rates.length; phase++) {
        double rate = rates[phase][source];
        double[] into = smeared[phase];
        for (int cell = from; cell < to; cell++) {
          into[cell] += rate * shares[cell];
        }
      }
    }
    return smeared;
  }

  private static double[][] inject(double[][] rates, double fraction) {
    for (int cell = 0; cell < Cells.COUNT; cell++) {
      double mean = 0;
      for (double[] phase : rates) {
        mean += phase[cell] / Halo.PHASES;
      }
      for (int phase = 0; phase < Halo.PHASES; phase++) {
        rates[phase][cell] = mean * (1 + fraction * Math.cos(2 * Math.PI * phase / Halo.PHASES));
      }
    }
    return rates;
  }
}
