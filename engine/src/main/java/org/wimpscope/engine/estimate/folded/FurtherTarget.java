package org.wimpscope.engine.estimate.folded;

import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Target;

/** Which target would tell some interactions apart. */
final class FurtherTarget {
  /** Elements that detectors are made of. */
  private static final List<String> CANDIDATES =
      List.of("F", "Na", "Si", "Ar", "Ge", "I", "Xe", "W");

  /** A target that is this much less sensitive than one at hand counts as blind. */
  private static final double FAINT = 1e-3;

  private FurtherTarget() {}

  private static double strength(Target target, Interaction interaction) {
    return target.components().stream()
        .mapToDouble(each -> each.massFraction() * interaction.enhancement(each.nuclide()))
        .sum();
  }

  /** Names the one whose rate, relative to the detectors' own, differs most among them. */
  static String advice(List<RecordedSpectrum> spectra, List<Interaction> allowed) {
    List<Target> own = spectra.stream().map(each -> each.detector().target()).toList();
    ToDoubleFunction<String> spread =
        symbol -> {
          Target target = Target.parse(symbol);
          double[] logs =
              allowed.stream()
                  .mapToDouble(
                      each -> {
                        double atHand =
                            own.stream().mapToDouble(known -> strength(known, each)).sum();
                        return Math.log(
                            FAINT
                                + (atHand > 0
                                    ? strength(target, each) / atHand
                                    : strength(target, each)));
                      })
                  .toArray();
          return StatUtils.populationVariance(logs);
        };
    return CANDIDATES.stream()
        .filter(symbol -> own.stream().noneMatch(each -> each.elements().equals(List.of(symbol))))
        .max(Comparator.comparingDouble(spread))
        .map(symbol -> "a further target of " + symbol + " would help most")
        .orElse("more events are needed");
  }
}
