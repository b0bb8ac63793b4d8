package org.wimpscope.engine.estimate.folded;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Fineness;

/**
 * The scores of some spectra at the masses tried so far. With many events a mass is first tried on
 * a small share of them, in coarse bins; most masses fail there already, at little cost.
 */
final class MassScan {
  /**
   * A share of the events rules a mass out beyond this z, or this much more deviance than the best.
   */
  private static final double CLEAR_Z = 4;

  private static final double CLEAR_MISFIT = 40;

  /** A step of the survey adds at most this much deviance for each event of signal. */
  private static final double MISFIT_OF_A_STEP = 0.1;

  /** Within this of a whole fit in ln m, that one is the better start. */
  private static final double NEAR = 0.02;

  /** A root or an end is interpolated once a mass this near to it in z has been tried. */
  private static final double TOLERANCE = 0.1;

  /** Over this much in ln m, z is straight. */
  private static final double STRAIGHT = 0.03;

  /** A search that stays this far from 0 after some steps has found a jump, not a crossing. */
  private static final double CLEARLY_OFF = 100;

  private static final int MAX_STEPS = 24;

  /** Where a function of ln m is 0, and the nearest mass that was tried. */
  record Crossing(double logMass, Tried near) {
    MassScore score() {
      return requireNonNull(near.score());
    }
  }

  /**
   * A trial mass.
   *
   * @param score null if no halo comes near to fitting here or at the next mass
   * @param z scaled to all the events; NaN without a score
   * @param deviance of the pilot; infinite if a share of the events has ruled the mass out
   */
  record Tried(
      double logMass, @Nullable MassScore score, double z, double slope, double deviance) {}

  private final List<Problem> ladder = new ArrayList<>();

  /** For each of the ladder's problems, by ln m. */
  private final List<TreeMap<Double, Pilot>> pilots = new ArrayList<>();

  private final TreeMap<Double, Tried> tried = new TreeMap<>();
  private final double[] leastOnRung;

  /** Tries some values of ln m in their order. */
  MassScan(List<RecordedSpectrum> spectra, boolean withRates, List<Double> survey) {
    Problem whole = Problem.whole(spectra, withRates);
    for (Fineness fineness : Fineness.values()) {
      if (fineness.ordinal() < whole.fineness().ordinal()) {
        ladder.add(
            Problem.of(
                spectra,
                fineness,
                whole.share() * fineness.events() / 2 / whole.effectiveEvents(),
                withRates));
      }
    }
    ladder.add(whole);
    ladder.forEach(problem -> pilots.add(new TreeMap<>()));
    leastOnRung = Vectors.tabulate(ladder.size(), rung -> Double.POSITIVE_INFINITY);
    // All on the first rung before any other, so that its best fit is known.
    for (double logMass : survey) {
      ladder.get(0).detectors().forEach(each -> each.model.keep(Math.exp(logMass)));
      pilot(0, logMass, null);
    }
    survey.forEach(this::at);
  }

  Problem whole() {
    return ladder.get(ladder.size() - 1);
  }

  /** The mass that fits best on the first rung. */
  double roughMass() {
    return Collections.min(pilots.get(0).values(), Comparator.comparingDouble(Pilot::deviance))
        .mass;
  }

  double leastDeviance() {
    return tried.values().stream().mapToDouble(Tried::deviance).min().orElseThrow();
  }

  /** In order of mass. */
  List<Tried> all() {
    return List.copyOf(tried.values());
  }

  /** The deviance of a mass that was tried, on the first rung, above the least there. */
  double coarseMisfit(Tried mass) {
    Pilot pilot = pilots.get(0).get(mass.logMass);
    return pilot == null ? 0 : pilot.deviance() - leastOnRung[0];
  }

  Tried at(double logMass) {
    return tried.computeIfAbsent(logMass, this::climb);
  }

  /**
   * Where a function that changes as z does passes 0 between two masses. Far from there it takes
   * Newton's steps with the expected slope of z, and else false position or halving.
   */
  Crossing crossing(Tried first, Tried second, ToDoubleFunction<Tried> f) {
    Tried a = first;
    Tried b = second;
    for (int step = 0; ; step++) {
      Tried near = Math.abs(f.applyAsDouble(a)) < Math.abs(f.applyAsDouble(b)) ? a : b;
      Tried far = near.logMass() == a.logMass() ? b : a;
      double rest = f.applyAsDouble(near);
      double width = far.logMass() - near.logMass();
      double share = rest / (rest - f.applyAsDouble(far));
      double newton = Math.abs(rest / near.slope() / width);
      share = Math.abs(f.applyAsDouble(far)) > 5 && newton < 1 ? newton : share;
      boolean isLost = step >= MAX_STEPS / 3 && Math.abs(rest) > CLEARLY_OFF;
      boolean isStraight =
          Math.abs(width) < STRAIGHT && Math.abs(width * near.slope()) < 3 && near.slope() > 0;
      if (Math.abs(rest) < TOLERANCE
          || (isStraight && Math.abs(rest) < 1)
          || step == MAX_STEPS
          || isLost) {
        return new Crossing(near.logMass() + share * width, near);
      }
      Tried next = at(near.logMass() + (step % 4 == 3 ? 0.5 : share) * width);
      a = f.applyAsDouble(next) * rest > 0 ? far : near;
      b = next;
    }
  }

  private Tried climb(double logMass) {
    int top = ladder.size() - 1;
    Pilot nearest = nearest(top, logMass);
    Pilot below = null;
    for (int rung = nearest != null && Math.abs(Math.log(nearest.mass) - logMass) < NEAR ? top : 0;
        ;
        rung++) {
      below = pilot(rung, logMass, below);
      double misfit = below.deviance() - leastOnRung[rung];
      if (rung == 0 && misfit > CLEAR_MISFIT + MISFIT_OF_A_STEP * below.problem.signalBound()) {
        return new Tried(logMass, null, Double.NaN, 0, Double.POSITIVE_INFINITY);
      }
      MassScore score = MassScore.of(below);
      if (rung == top) {
        return new Tried(logMass, score, score.z(), score.slope(), below.deviance());
      }
      if (Math.abs(score.z()) > CLEAR_Z || misfit > CLEAR_MISFIT) {
        double gain = Math.sqrt(ladder.get(top).share() / ladder.get(rung).share());
        return new Tried(
            logMass, score, gain * score.z(), gain * score.slope(), Double.POSITIVE_INFINITY);
      }
    }
  }

  private @Nullable Pilot nearest(int rung, double logMass) {
    return Stream.of(pilots.get(rung).floorEntry(logMass), pilots.get(rung).ceilingEntry(logMass))
        .filter(Objects::nonNull)
        .min(Comparator.comparingDouble(entry -> Math.abs(entry.getKey() - logMass)))
        .map(Map.Entry::getValue)
        .orElse(null);
  }

  private Pilot pilot(int rung, double logMass, @Nullable Pilot below) {
    Pilot pilot = pilots.get(rung).get(logMass);
    if (pilot == null) {
      Problem problem = ladder.get(rung);
      Pilot near = nearest(rung, logMass);
      boolean isNear = near != null && Math.abs(Math.log(near.mass) - logMass) < NEAR;
      pilot = new Pilot(problem, Math.exp(logMass), below == null || isNear ? near : below);

      pilots.get(rung).put(logMass, pilot);
      leastOnRung[rung] = Math.min(leastOnRung[rung], pilot.deviance());
    }
    return pilot;
  }
}
