package org.wimpscope.engine.estimate.limits;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.inference.Calibration;
import org.wimpscope.engine.inference.Distribution;
import org.wimpscope.engine.inference.Scan;
import org.wimpscope.engine.inference.ToyBatch;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;

/**
 * The upper end of a two-sided interval from the profile likelihood ratio, with a power constraint
 * (Baxter and others, arXiv:2105.00599). All signals here are in events.
 */
final class TwoSidedLimit implements LikelihoodLimit {
  /** Signals are simulated at steps of this factor, or at so many wider ones. */
  private static final double RATIO = 1.3;

  private static final int MAX_STEPS = 20;

  /**
   * With a median limit below so many events the thresholds jump, and the steps are twice as many.
   */
  private static final double FEW = 7;

  /** They reach at least this far; and that far if they are to serve any experiment. */
  private static final double REACH = 6;

  private static final double SHARED_REACH = 40;

  /** Toys may raise an asymptotic limit by this factor. */
  private static final double MARGIN = 1.6;

  private static final double TOLERANCE = 1e-4;

  private final SignalModel signal;
  private final LimitSettings.TwoSided settings;
  private final double confidence;

  /** The quantile of a χ² of one degree of freedom. */
  private final double asymptotic;

  /** For the experiments of an ensemble, by the point around which they are drawn. */
  private final Map<List<Double>, TwoSidedToys> shared = new ConcurrentHashMap<>();

  TwoSidedLimit(SignalModel signal, LimitSettings.TwoSided settings, double confidence) {
    this.signal = signal;
    this.settings = settings;
    this.confidence = confidence;
    asymptotic = Math.pow(Tails.sigmasOfLog(Math.log((1 - confidence) / 2)), 2);
  }

  @Override
  public SignalModel signal() {
    return signal;
  }

  @Override
  public Pending start(Data data, Limit.Wanted wanted) {
    Supplier<Asymptotics> fits = () -> new Asymptotics(signal.model(), data, confidence);
    return settings.toys() == 0 || wanted == Limit.Wanted.OBSERVED
        ? Pending.of(() -> Profile.orElse(() -> withSharedToys(fits.get()), NONE))
        : Profile.orElse(() -> withOwnToys(fits.get()), Pending.of(() -> NONE));
  }

  private double[] withSharedToys(Asymptotics fits) {
    return results(
        fits,
        settings.toys() == 0
            ? null
            : shared.computeIfAbsent(
                signal.forToys(fits.background.values()), this::simulateAround));
  }

  private Pending withOwnToys(Asymptotics fits) {
    double[] stated = asStated(fits.background.values());
    double[] signals = signals(asimov(stated), Math.max(REACH, MARGIN * upper(fits, null)));
    TwoSidedToys.Experiment experiment =
        new TwoSidedToys.Experiment(
            signal.model(),
            Arrays.stream(signals).mapToObj(events -> fits.at(events).values()).toList(),
            stated);
    return new Pending(
        ToyBatch.split(experiment, settings.toys(), TwoSidedToys.BATCH).stream()
            .map(ToyTask::new)
            .toList(),
        batches -> Profile.orElse(() -> results(fits, calibrate(experiment, batches)), NONE));
  }

  private TwoSidedToys calibrate(TwoSidedToys.Experiment experiment, List<double[]> batches) {
    return new TwoSidedToys(
        experiment, ToyBatch.byToy(batches, settings.toys()), confidence, asymptotic);
  }

  /**
   * The background behind the expected limits and the power constraint. Only what is free comes
   * from the fit, so that the fluctuation which the constraint guards against cannot move it.
   */
  private double[] asStated(double[] fitted) {
    List<Parameter> all = signal.model().parameters();
    return Vectors.tabulate(
        fitted.length, i -> all.get(i).isConstrained() ? all.get(i).stated() : fitted[i]);
  }

  private Asymptotics asimov(double[] background) {
    Model model = signal.model();
    return new Asymptotics(model, model.asimov(background, model.edges()), confidence);
  }

  private TwoSidedToys simulateAround(List<Double> around) {
    Model model = signal.model();
    double[] background = Vectors.tabulate(around.size(), around::get);
    double[] signals = signals(asimov(background), SHARED_REACH);
    List<double[]> points =
        Arrays.stream(signals)
            .mapToObj(
                events -> Vectors.tabulate(around.size(), i -> i == 0 ? events : background[i]))
            .toList();
    TwoSidedToys.Experiment experiment = new TwoSidedToys.Experiment(model, points, background);
    return calibrate(experiment, List.of(new ToyBatch(experiment, 0, settings.toys()).run()));
  }

  /** From 0, and then from below the lowest limit to be expected to above the highest. */
  private double[] signals(Asymptotics fits, double reach) {
    double high = Math.max(reach, MARGIN * expected(fits, 2.5));
    if (!Double.isFinite(high)) {
      throw new Profile.NoConvergence();
    }
    double low = expected(fits, -2.5);
    int steps =
        (fits.median < FEW ? 2 : 1)
            * (int) Math.min(MAX_STEPS, Math.ceil(Math.log(high / low) / Math.log(RATIO)));
    return Vectors.tabulate(
        steps + 2, i -> i == 0 ? 0 : low * Math.pow(high / low, (i - 1.0) / steps));
  }

  /** The asymptotic limit of an experiment some standard deviations above the background. */
  private double expected(Asymptotics fits, double sigmas) {
    // Below the background the best signal is 0, and t̃ = r² − 2 r × sigmas at r errors of signal.
    double root = sigmas + Math.sqrt(asymptotic + Math.pow(Math.min(0, sigmas), 2));
    return fits.eventsAtRoot(root, Math.min(fits.median, Float.MAX_VALUE));
  }

  /** Above 0 if a signal is excluded. */
  private double excess(Asymptotics fits, @Nullable TwoSidedToys toys, double events) {
    Calibration calibration = toys == null ? Calibration.critical(asymptotic) : toys;
    return calibration.excess(events, fits.twoSided(fits.at(events)));
  }

  /** With few events the thresholds jump, so the search starts from the last signal that passes. */
  private double upper(Asymptotics fits, @Nullable TwoSidedToys toys) {
    double best = fits.bestEvents();
    double start =
        Arrays.stream(toys == null ? new double[0] : toys.signals)
            .filter(events -> events > best && excess(fits, toys, events) < 0)
            .max()
            .orElse(best);
    if (toys != null && start > best && excess(fits, toys, start) > -2 * Distribution.TIE) {
      // These very counts set the threshold there, and it jumps somewhere before the next signal.
      return start * Math.sqrt(toys.signals[2] / toys.signals[1]);
    }
    double step =
        start > best
            ? (RATIO - 1) * start
            : Math.min(fits.median, Float.MAX_VALUE) + Math.sqrt(best);
    return Scan.firstCrossing(events -> excess(fits, toys, events), start, step, TOLERANCE);
  }

  private double[] results(Asymptotics fits, @Nullable TwoSidedToys toys) {
    Lazy<Asymptotics> stated = new Lazy<>(() -> asimov(asStated(fits.background.values())));
    DoubleUnaryOperator expected =
        sigmas ->
            toys == null
                ? expected(stated.get(), sigmas)
                : toys.limits.quantile(Math.exp(Tails.logAbove(-sigmas)));
    double upper = upper(fits, toys);
    double best = fits.bestEvents();
    double lower =
        excess(fits, toys, 0) > 0
            ? Scan.crossing(
                events -> excess(fits, toys, events),
                0,
                best,
                new Scan.Tolerance(TOLERANCE * best, 0))
            : 0;
    double least =
        settings.powerConstraint() > 0
            ? expected.applyAsDouble(-Tails.sigmasOfLog(Math.log(settings.powerConstraint())))
            : 0;
    return Stream.of(
            DoubleStream.of(Math.max(upper, least)),
            SIGMAS.stream().mapToDouble(expected::applyAsDouble),
            DoubleStream.of(upper, lower))
        .flatMapToDouble(each -> each)
        .map(events -> events / signal.perStrength())
        .toArray();
  }
}
