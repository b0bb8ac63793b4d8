package org.wimpscope.engine.estimate.limits;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.model.RangeModel;
import org.wimpscope.engine.model.ShapeSystematics;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.ModulatedHalo;

/**
 * The amplitudes that WIMPs of the chosen halo give in some detectors' ranges of energy, whatever
 * was measured there. An ensemble shares one. Thread-safe.
 */
public final class AmplitudeSearch {
  /** A fit comes back to the masses of its grid; so many others are kept beside them. */
  private static final int KEPT = 2000;

  /**
   * One detector.
   *
   * @param gain multiplies its signal; it differs from 1 only in a simulation of a set number of
   *     events
   */
  public record Source(RangeModel ranges, double gain) {
    public String name() {
      return ranges.model().setup().detector().name();
    }

    ShapeSystematics systematics() {
      return ShapeSystematics.of(ranges.model());
    }
  }

  /** The two seasons' parts for 1 cm², in the order of the {@link Morphing} and by range. */
  record Seasons(double[][] nearPeak, double[][] nearTrough) {}

  final LimitSettings settings;
  final ModulatedHalo halo;
  private final Map<List<Object>, Seasons> known = new ConcurrentHashMap<>();

  /** For each source, the first that is like it. */
  private final Map<RangeModel, RangeModel> like = new ConcurrentHashMap<>();

  private final Map<List<Object>, RangeModel> kinds = new ConcurrentHashMap<>();

  private AmplitudeSearch(LimitSettings settings, ModulatedHalo halo) {
    this.settings = settings;
    this.halo = halo;
  }

  /** For a yearly cycle. */
  public static Outcome<AmplitudeSearch> of(LimitSettings settings, Cycle cycle) {
    return ModulatedHalo.of(settings.halo(), cycle)
        .map(halo -> Outcome.of(new AmplitudeSearch(settings, halo)))
        .orElse(Outcome.unavailable("the halo under `limits` is the same all year"));
  }

  RangeModel kindOf(Source source) {
    return like.computeIfAbsent(source.ranges, own -> kinds.computeIfAbsent(own.key(), key -> own));
  }

  /** False if only the tail of the resolution could lift a recoil over the threshold. */
  boolean sees(RangeModel kind, double mass) {
    return kind.model().thresholdSpeed(mass) < Math.min(Fineness.TOP_SPEED, halo.maxSpeed());
  }

  /** In counts/day/kg/keV. */
  Seasons seasons(Source source, double mass) {
    if (known.size() > KEPT * kinds.size()) {
      known.clear();
    }
    RangeModel kind = kindOf(source);
    return known.computeIfAbsent(
        List.of(kind, mass),
        key -> {
          double scale =
              Hypothesis.inHalo(mass).wimp(settings.density(), Interaction.SCALAR).etaTildeScale();
          double weight = sees(kind, mass) ? scale * halo.weight() : 0;
          return new Seasons(
              kind.signals(mass, speed -> weight * halo.nearPeak().eta(speed)),
              kind.signals(mass, speed -> weight * halo.nearTrough().eta(speed)));
        });
  }

  /** By range, for a WIMP of some GeV and cm² and the detector as it is stated. */
  public double[] amplitudes(Source source, double mass, double crossSection) {
    Seasons both = seasons(source, mass);
    return Vectors.tabulate(
        both.nearPeak[0].length,
        i -> source.gain * crossSection * (both.nearPeak[0][i] - both.nearTrough[0][i]));
  }
}
