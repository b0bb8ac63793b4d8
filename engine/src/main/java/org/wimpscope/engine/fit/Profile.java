package org.wimpscope.engine.fit;

import java.util.Arrays;
import java.util.function.Supplier;
import org.wimpscope.engine.math.Vectors;

/**
 * The profile likelihood of a signal's events, which are a model's first parameter and never
 * negative. One serves one thread.
 */
public final class Profile {
  public static final Parameter SIGNAL = Parameter.free("signal", 0, 0);

  private static final double TOLERANCE = 1e-4;

  /** A fit with more deviance has bent its backgrounds to stand in for a signal: a poor start. */
  private static final double FAR_OFF = 1e4;

  /** Down to about a millionth of a signal. */
  private static final int HALVINGS = 20;

  /** Thrown where a fit does not converge, so that no result rests on it. */
  public static final class NoConvergence extends RuntimeException {
    private static final long serialVersionUID = 1;

    public NoConvergence() {
      super("a fit of the signal and the background does not converge");
    }
  }

  private final Model model;
  private final Fitter fitter;

  public Profile(Model model) {
    this.model = model;
    fitter = new Fitter(model, Fitter.Curvature.OBSERVED, TOLERANCE, false);
  }

  public Fit withoutSignal(Data data) {
    return at(data, 0, data.globalObservables());
  }

  /**
   * With a given number of signal events. An uncertain efficiency must fall to next to nothing to
   * hide millions of events, and a fit can lose its way there. The signal is then raised in steps,
   * each from the fit of the last.
   */
  public Fit at(Data data, double events, double[] start) {
    Fit fit = held(data, events, start);
    if (!fit.hasConverged()) {
      fit = held(data, 0, withinBounds(data));
      for (int halvings = HALVINGS; halvings >= 0 && events > 0; halvings--) {
        fit = held(data, Math.scalb(events, -halvings), fit.values());
      }
    }
    return converged(fit);
  }

  private Fit held(Data data, double events, double[] start) {
    double[] values = start.clone();
    values[0] = events;
    return fitter.fit(data, values, Penalty.NONE, 0);
  }

  private double[] withinBounds(Data data) {
    return Vectors.tabulate(
        data.globalObservables().length,
        i -> model.parameters().get(i).clamp(data.globalObservables()[i]));
  }

  /** With the best number of them. */
  public Fit best(Data data, Fit start) {
    double[] values = start.values();
    if (start.deviance() > FAR_OFF) {
      double[] fresh = withinBounds(data);
      fresh[0] = 0;
      fresh[0] = Math.max(0, events(data) - events(model.asimov(fresh, data.edges())));
      values = fitter.deviance(data, fresh) < start.deviance() ? fresh : values;
    }
    return converged(fitter.fit(data, values, Penalty.NONE));
  }

  /**
   * The statistic q̃ of an upper limit: the deviance above the best fit's, unless that has more
   * signal.
   */
  public double upperStatistic(Data data, double events, double[] start) {
    Fit tested = at(data, events, start);
    if (fitter.wouldRise(0)) {
      return 0;
    }
    Fit best = best(data, tested);
    return best.values()[0] < events ? tested.deviance() - best.deviance() : 0;
  }

  private static double events(Data data) {
    return Arrays.stream(data.counts()).mapToDouble(Vectors::sum).sum();
  }

  private static Fit converged(Fit fit) {
    if (!fit.hasConverged()) {
      throw new NoConvergence();
    }
    return fit;
  }

  /** The result of some fits, or another if one of them does not converge. */
  public static <T> T orElse(Supplier<T> fits, T failed) {
    try {
      return fits.get();
    } catch (NoConvergence none) {
      return failed;
    }
  }
}
