package org.wimpscope.engine.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.math.Banded;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.ResponseMatrix.Element;
import org.wimpscope.engine.physics.Constants;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Migdal;
import org.wimpscope.engine.physics.Nuclide;
import org.wimpscope.engine.physics.Wimp;

/**
 * A {@link DetectorModel} in bins of cells and in wider slices. The signal is per kg and day, for a
 * halo given as η̃(v) = c² ρ σ η(v) / m in 1/day. All that does not depend on the WIMP is here.
 */
public final class BinnedModel {
  private final Fineness fineness;
  private final Bins bins;
  private final DetectorModel model;
  private final ResponseMatrices matrices;

  /** Of the nuisance parameters that change the signal's shape. */
  private final double[] values;

  private final ResponseMatrix matrix;

  BinnedModel(DetectorModel model, Fineness fineness, Bins bins) {
    this.fineness = fineness;
    this.model = model;
    this.bins = bins;
    matrices = ResponseMatrices.of(model, bins, fineness);
    values = new double[model.systematics.parameters().size()];
    matrix = matrices.at(values);
  }

  private BinnedModel(BinnedModel base, double[] values, ResponseMatrix matrix) {
    fineness = base.fineness;
    model = base.model;
    bins = base.bins;
    matrices = base.matrices;
    this.values = values;
    this.matrix = matrix;
  }

  /** The same bins under another interaction. It costs little. */
  public BinnedModel assuming(Interaction other) {
    return other.equals(matrix.interaction)
        ? this
        : new BinnedModel(this, values, matrix.assuming(other));
  }

  /** The same bins at other values of the nuisance parameters that change the signal's shape. */
  public BinnedModel at(double[] others) {
    return Arrays.equals(others, values)
        ? this
        : new BinnedModel(this, others, matrices.at(others).assuming(matrix.interaction));
  }

  /** With an uncertain energy scale moved by a share. */
  private ResponseMatrix shifted(double shift) {
    return shift == 0 ? matrix : at(model.systematics.shifted(values, shift)).matrix;
  }

  public Bins bins() {
    return bins;
  }

  /** A background component's share in each bin, with a line moved by a relative shift. */
  public double[] background(int component, double shift) {
    return bins.sum(model.backgrounds().shape(component, shift));
  }

  /** An isotope's slices for one WIMP: the least speed, and the recoils for a unit of η̃. */
  private record Slices(double[] speeds, double[] rates) {}

  private List<Slices> slices(Element element, double mass) {
    Wimp wimp = new Wimp(mass, 1, 1, matrix.interaction, Constants.PROTON_MASS);
    List<Slices> all = new ArrayList<>();
    for (Isotope isotope : element.isotopes()) {
      double scale = wimp.rateScale(isotope.component()) / wimp.etaTildeScale();
      if (scale == 0) {
        continue;
      }
      Nuclide nuclide = isotope.component().nuclide();
      double[] roots = isotope.recoils().roots();
      double[] rates = Vectors.times(isotope.recoils().weights(), scale);
      if (matrix.interaction.migdal() == null) {
        all.add(new Slices(matrix.interaction.minimumSpeeds(mass, nuclide, roots), rates));
      } else {
        all.addAll(ofElectrons(mass, nuclide, roots, rates));
      }
    }
    return all;
  }

  /**
   * One electronic energy comes from many speeds, so each of Migdal's terms counts as an isotope.
   */
  private List<Slices> ofElectrons(double mass, Nuclide nuclide, double[] roots, double[] rates) {
    DoubleUnaryOperator response = matrix.interaction.response(nuclide, model.setup().formFactor());
    List<Slices> all = new ArrayList<>();
    for (int slice = 0; slice < roots.length; slice++) {
      Migdal.Terms terms =
          Migdal.terms(mass, nuclide, response, roots[slice] * roots[slice], Fineness.TOP_SPEED);
      for (int k = 0; k < terms.speeds().length; k++) {
        if (slice == 0) {
          all.add(new Slices(new double[roots.length], new double[roots.length]));
        }
        all.get(k).speeds[slice] = Math.min(Fineness.TOP_SPEED, terms.speeds()[k]);
        all.get(k).rates[slice] = rates[slice] * terms.weights()[k];
      }
    }
    return all;
  }

  /** The signal in each bin from each of the {@link Fineness}'s splines. */
  public Banded splines(double mass, double shift) {
    ResponseMatrix used = shifted(shift);
    return used.splines(mass, trial -> foldSplines(used, trial));
  }

  /** Keeps the splines' signal at a mass that every fit tries. */
  public void keep(double mass) {
    matrix.keep(mass, trial -> foldSplines(matrix, trial));
  }

  private Banded foldSplines(ResponseMatrix used, double mass) {
    int count = fineness.splines();
    Banded folded = new Banded(bins.size(), count);
    double[] row = new double[count + 3];
    for (Element element : used.elements) {
      List<Slices> isotopes = slices(element, mass);
      for (int slice = 0; slice < element.shares().length; slice++) {
        int from = count;
        int to = 0;
        for (Slices isotope : isotopes) {
          double speed = isotope.speeds[slice];
          if (speed < Fineness.TOP_SPEED) {
            fineness.addSplines(row, speed, isotope.rates[slice]);
            from = Math.min(from, (int) (speed / fineness.spacing()));
            to = Math.max(to, (int) (speed / fineness.spacing()) + 4);
          }
        }
        // With a splitting, small recoils need high speeds too.
        if (to == 0 && matrix.interaction.splitting() == 0) {
          break;
        }
        if (to == 0) {
          continue;
        }
        double[] shares = element.shares()[slice];
        for (int i = 0; i < shares.length; i++) {
          folded.add(element.firstBins()[slice] + i, shares[i], row, from, Math.min(to, count));
        }
        Arrays.fill(row, from, to, 0);
      }
    }
    return folded;
  }

  /**
   * One nuclide's signal in each bin through each of the {@link Interaction}'s shapes that it has,
   * without its enhancement.
   */
  public record Part(Nuclide nuclide, double[][] byShape) {}

  /** The signal in parts, from which that of any other couplings can be added up. */
  public List<Part> parts(double mass, double shift, DoubleUnaryOperator etaTilde) {
    Wimp wimp = Wimp.scalar(mass, 1);
    List<Part> parts = new ArrayList<>();
    for (Element element : shifted(shift).elements) {
      for (Isotope isotope : element.isotopes()) {
        Nuclide nuclide = isotope.component().nuclide();
        double unit =
            wimp.rateScale(isotope.component())
                / wimp.etaTildeScale()
                / Interaction.SCALAR.enhancement(nuclide);
        double[] speeds =
            matrix.interaction.minimumSpeeds(mass, nuclide, isotope.recoils().roots());
        double[] etas =
            Vectors.tabulate(speeds.length, slice -> unit * etaTilde.applyAsDouble(speeds[slice]));
        List<Isotope.Sums> shapes = isotope.shapes().get();
        double[][] signals = new double[shapes.size()][bins.size()];
        for (int shape = 0; shape < signals.length; shape++) {
          double[] weights = shapes.get(shape).weights();
          for (int slice = 0; slice < etas.length; slice++) {
            addRecorded(signals[shape], element, slice, weights[slice] * etas[slice]);
          }
        }
        parts.add(new Part(nuclide, signals));
      }
    }
    return parts;
  }

  /** As the {@link #slices} would give it, at a small part of their cost. */
  private void addElectrons(
      double[] signal, Element element, double mass, DoubleUnaryOperator etaTilde) {
    // The steps must not pass over the little that a light WIMP reaches.
    double fastest = Fineness.TOP_SPEED;
    while (fastest > 1 && etaTilde.applyAsDouble(fastest - 1) == 0) {
      fastest--;
    }
    Wimp wimp = new Wimp(mass, 1, 1, matrix.interaction, Constants.PROTON_MASS);
    for (Isotope isotope : element.isotopes()) {
      Nuclide nuclide = isotope.component().nuclide();
      double[] roots = isotope.recoils().roots();
      double scale = wimp.rateScale(isotope.component()) / wimp.etaTildeScale();
      DoubleUnaryOperator integral =
          Migdal.integral(
              mass,
              nuclide,
              matrix.interaction.response(nuclide, model.setup().formFactor()),
              etaTilde,
              Math.max(roots[0] * roots[0], matrix.interaction.easiestRecoil(mass, nuclide)),
              Math.pow(roots[roots.length - 1], 2),
              fastest);
      for (int slice = 0; scale != 0 && slice < roots.length; slice++) {
        addRecorded(
            signal,
            element,
            slice,
            scale * isotope.recoils().weights()[slice] * integral.applyAsDouble(roots[slice]));
      }
    }
  }

  private static void addRecorded(double[] signal, Element element, int slice, double rate) {
    double[] shares = element.shares()[slice];
    int first = element.firstBins()[slice];
    for (int i = 0; rate != 0 && i < shares.length; i++) {
      signal[first + i] += rate * shares[i];
    }
  }

  /** The signal in each bin from any η̃. */
  public double[] signal(double mass, double shift, DoubleUnaryOperator etaTilde) {
    double[] signal = new double[bins.size()];
    for (Element element : shifted(shift).elements) {
      if (matrix.interaction.migdal() != null) {
        addElectrons(signal, element, mass, etaTilde);
        continue;
      }
      List<Slices> isotopes = slices(element, mass);
      for (int slice = 0; slice < element.shares().length; slice++) {
        double rate = 0;
        for (Slices isotope : isotopes) {
          rate += isotope.rates[slice] * etaTilde.applyAsDouble(isotope.speeds[slice]);
        }
        addRecorded(signal, element, slice, rate);
      }
    }
    return signal;
  }

  /**
   * How Σ w × signal depends on the halo: by slices of speed from 0 to the top speed, what a unit
   * of η̃ there adds to it.
   */
  public double[] bySpeed(double mass, double shift, double[] weights, int steps) {
    double[] sums = new double[steps];
    for (Element element : shifted(shift).elements) {
      List<Slices> isotopes = slices(element, mass);
      for (int slice = 0; slice < element.shares().length; slice++) {
        double weight = 0;
        for (int i = 0; i < element.shares()[slice].length; i++) {
          weight += element.shares()[slice][i] * weights[element.firstBins()[slice] + i];
        }
        for (Slices isotope : isotopes) {
          double[] speeds = isotope.speeds;
          // Spread over the slice's width, which may be more than a step.
          double half =
              Math.max(
                  1e-9,
                  Math.abs(
                          speeds[Math.min(slice + 1, speeds.length - 1)]
                              - speeds[Math.max(0, slice - 1)])
                      / 4);
          double from = (speeds[slice] - half) * steps / Fineness.TOP_SPEED;
          double to = (speeds[slice] + half) * steps / Fineness.TOP_SPEED;
          for (int step = (int) Math.max(0, from); step < Math.min(steps, to); step++) {
            sums[step] +=
                weight
                    * isotope.rates[slice]
                    * (Math.min(to, step + 1) - Math.max(from, step))
                    / (to - from);
          }
        }
      }
    }
    return sums;
  }
}
