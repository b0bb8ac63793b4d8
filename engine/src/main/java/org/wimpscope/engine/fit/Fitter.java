package org.wimpscope.engine.fit;

import java.util.Arrays;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Vectors;

/**
 * Finds the maximum of a model's likelihood, by Newton's steps within the parameters' bounds. A fit
 * depends on its arguments alone, but uses the fitter's arrays: one fitter serves one thread.
 */
public final class Fitter {
  /** How a bin's curvature is taken. The fit is the same; the number of steps is not. */
  public enum Curvature {
    /** n/μ²: exact where the means are linear, and nothing for an empty bin. */
    OBSERVED,
    /** 1/μ: Fisher's scoring. */
    EXPECTED,
    /** The larger of the two, with which steps do not overshoot. */
    LARGER
  }

  private static final int MAX_STEPS = 200;

  /**
   * After so many steps a fit is creeping along a flat valley, and may end this much sooner. So may
   * one whose steps find no better point.
   */
  private static final int PATIENCE = 40;

  private static final double LENIENCE = 20;

  /** A rough, a late or a stuck fit that is far off ends at this share of its misfit. */
  private static final double HOPELESS = 0.003;

  private static final double SHORTEST_STEP = 1e-8;

  private final Model model;
  private final Curvature curvature;
  private final double tolerance;
  private final boolean isRough;
  private final Jacobian jacobian;
  private final Information information;
  private final double[] precisions;
  private final double[][] residuals;
  private final double[][] weights;
  private final double[] downhill;
  private final double[] diagonal;
  private final double[] step;
  private final double[] nextStep;
  private final double[] trial;

  /**
   * For any number of fits of one model.
   *
   * @param tolerance the deviance still to be gained at which a fit ends
   * @param isRough true if points are costly, and a fit that is far off only has to be ruled out.
   *     Its early steps are then taken whether or not they gain.
   */
  public Fitter(Model model, Curvature curvature, double tolerance, boolean isRough) {
    this.model = model;
    this.curvature = curvature;
    this.tolerance = tolerance;
    this.isRough = isRough;
    jacobian = new Jacobian(model);
    information = new Information(jacobian);
    int size = jacobian.size();
    precisions = Arrays.copyOf(model.precisions(), size);
    residuals = new double[jacobian.channels.length][];
    weights = new double[residuals.length][];
    for (int k = 0; k < residuals.length; k++) {
      residuals[k] = new double[jacobian.channels[k].means.length];
      weights[k] = new double[residuals[k].length];
    }
    downhill = new double[size];
    diagonal = new double[size];
    step = new double[size];
    nextStep = new double[size];
    trial = new double[size];
  }

  /** From a start, at which the values of some indices are held. */
  public Fit fit(Data data, double[] start, Penalty penalty, int... held) {
    double[] values = start.clone();
    double deviance = deviance(data, values);
    int bins = 0;
    for (double[] counts : data.counts()) {
      bins += counts.length;
    }
    double length = 1;
    for (int count = 0; count < MAX_STEPS && deviance < Double.POSITIVE_INFINITY; count++) {
      boolean isLate = count >= PATIENCE;
      double ofMisfit = HOPELESS * Math.max(0, deviance - 2 * bins);
      double enough = (isLate ? LENIENCE : 1) * tolerance + (isLate || isRough ? ofMisfit : 0);
      double gain = newton(data, values, penalty, held, step);
      if (gain < enough && penalty.isSettled()) {
        return new Fit(values, deviance, true);
      }
      double toBeat =
          isRough && count < PATIENCE / 2
              ? Double.POSITIVE_INFINITY
              : deviance + penalty.at(values);
      double lower = descend(data, values, length, toBeat, penalty, held);
      if (Double.isNaN(lower)) {
        // Rounding or a corner may hide a small gain. A larger one was not reached.
        newton(data, values, penalty, held, step);
        return new Fit(values, deviance, gain < Math.max(LENIENCE * enough, ofMisfit));
      }
      // Steps that cross a valley from side to side gain next to nothing, and half of one ends
      // that.
      length =
          count >= PATIENCE / 5 && penalty.equals(Penalty.NONE) && deviance - lower < gain / 4
              ? 0.5
              : 1;
      deviance = lower;
    }
    return new Fit(values, deviance, false);
  }

  /** True if the last fit would have raised an unconstrained value that it held. */
  boolean wouldRise(int index) {
    return downhill[index] > 0;
  }

  /** At the point whose deviance was taken last. */
  public Jacobian jacobian() {
    return jacobian;
  }

  /** At the end of the last fit that converged; the next one changes it. */
  public Information information() {
    return information;
  }

  /**
   * Moves the values to a better point along at most a share of the step, and gives its deviance;
   * NaN if none is.
   */
  private double descend(
      Data data, double[] values, double first, double toBeat, Penalty penalty, int[] held) {
    for (double length = first * penalty.longest(values, step);
        length > SHORTEST_STEP;
        length /= 4) {
      double found = moveTrial(data, values, step, length);
      if (found < Double.POSITIVE_INFINITY && !beats(found, penalty, toBeat)) {
        // With many events the valley is narrow and bent, and a second step finds its floor again.
        newton(data, trial, penalty, held, nextStep);
        found = moveTrial(data, trial, nextStep, penalty.longest(trial, nextStep));
      }
      if (beats(found, penalty, toBeat)) {
        penalty.taken(values, step, length);
        System.arraycopy(trial, 0, values, 0, values.length);
        return found;
      }
    }
    deviance(data, values);
    return Double.NaN;
  }

  private boolean beats(double found, Penalty penalty, double toBeat) {
    return found + (toBeat < Double.POSITIVE_INFINITY ? penalty.at(trial) : 0) < toBeat;
  }

  private double moveTrial(Data data, double[] from, double[] along, double length) {
    for (int i = 0; i < trial.length; i++) {
      double moved = from[i] + length * along[i];
      trial[i] = i < jacobian.firstAmplitude ? model.parameters().get(i).clamp(moved) : moved;
    }
    return deviance(data, trial);
  }

  /** −2 ln L against a perfect fit; infinite if a bin expects less than it can. */
  public double deviance(Data data, double[] values) {
    jacobian.moveTo(values, data);
    double sum = 0;
    for (int k = 0; k < residuals.length; k++) {
      double[] counts = data.counts()[k];
      double[] means = jacobian.channels[k].means;
      double[] variances = jacobian.channels[k].variances;
      BarlowBeeston finite = jacobian.channels[k].finite;
      sum += finite == null ? 0 : finite.deviance;
      for (int bin = 0; bin < counts.length; bin++) {
        double excess = counts[bin] - means[bin];
        sum +=
            variances != null
                ? excess * excess / variances[bin]
                : Poisson.deviance(counts[bin], means[bin]);
      }
    }
    for (int i = 0; i < jacobian.firstAmplitude; i++) {
      double pull = values[i] - data.globalObservables()[i];
      sum += precisions[i] * pull * pull;
    }
    return sum < Double.POSITIVE_INFINITY ? sum : Double.POSITIVE_INFINITY;
  }

  /**
   * Fills in the step from the point last evaluated, and gives the deviance that it should gain.
   */
  private double newton(Data data, double[] values, Penalty penalty, int[] held, double[] into) {
    for (int k = 0; k < residuals.length; k++) {
      weigh(k, data.counts()[k]);
    }
    Arrays.fill(downhill, 0);
    Arrays.fill(diagonal, 0);
    jacobian.addGathered(0, residuals, downhill);
    for (int i = 0; i < jacobian.firstAmplitude; i++) {
      Parameter parameter = model.parameters().get(i);
      downhill[i] -= precisions[i] * (values[i] - data.globalObservables()[i]);
      // Coleman and Li's scaling: the curvature that stops a step at the bound ahead.
      double room = downhill[i] < 0 ? values[i] - parameter.low() : parameter.high() - values[i];
      diagonal[i] = downhill[i] == 0 ? 0 : Math.abs(downhill[i]) / Math.abs(room);
    }
    penalty.addTo(values, downhill, diagonal);
    Vectors.addScaled(diagonal, 1, precisions);
    for (int index : held) {
      diagonal[index] = Double.POSITIVE_INFINITY;
    }
    do {
      information.factor(weights, diagonal);
      System.arraycopy(downhill, 0, into, 0, into.length);
      information.solveInPlace(into);
    } while (holdAtBounds(values, into));
    return Vectors.dot(downhill, into);
  }

  /** True if the step would take a value that lies on a bound beyond it. */
  private boolean holdAtBounds(double[] values, double[] along) {
    boolean isChanged = false;
    for (int i = 0; i < jacobian.firstAmplitude; i++) {
      Parameter parameter = model.parameters().get(i);
      if (along[i] < 0
          ? values[i] <= parameter.low()
          : along[i] > 0 && values[i] >= parameter.high()) {
        diagonal[i] = Double.POSITIVE_INFINITY;
        isChanged = true;
      }
    }
    return isChanged;
  }

  private void weigh(int k, double[] counts) {
    double[] means = jacobian.channels[k].means;
    double[] variances = jacobian.channels[k].variances;
    BarlowBeeston finite = jacobian.channels[k].finite;
    for (int bin = 0; bin < counts.length; bin++) {
      double inverse = 1 / (variances != null ? variances[bin] : Math.max(1e-100, means[bin]));
      double ratio = counts[bin] * inverse;
      residuals[k][bin] = variances != null ? ratio - means[bin] * inverse : ratio - 1;
      boolean isObserved =
          variances == null
              && (curvature == Curvature.OBSERVED || (curvature == Curvature.LARGER && ratio > 1));
      weights[k][bin] = isObserved ? ratio * inverse : inverse;
      if (finite != null) {
        // The factors that were profiled take up a part of any change.
        weights[k][bin] /= 1 + weights[k][bin] * finite.variances[bin];
      }
    }
  }
}
