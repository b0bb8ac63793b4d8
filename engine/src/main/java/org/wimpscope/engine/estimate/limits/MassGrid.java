package org.wimpscope.engine.estimate.limits;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleToLongFunction;

/** Round masses in GeV, over those that some detectors can see. */
public final class MassGrid {
  /** Twenty to a decade, nearly even in their logarithm. */
  private static final int[] STEPS = {
    100, 110, 125, 140, 160, 180, 200, 225, 250, 280, 320, 350, 400, 450, 500, 560, 630, 700, 800,
    900
  };

  /** The grid runs from 10 to this power, to 10 to the next. */
  private static final int LIGHTEST = -2;

  private static final int HEAVIEST = 3;

  /** A limit is steep for this many steps from a detector's lightest mass. */
  private static final int STEEP = 10;

  /** From this mass on a signal hardly changes its shape. */
  private static final double HEAVY = 100;

  private MassGrid() {}

  /** Close enough that a limit is straight between them. */
  static List<Double> forCurves(List<SearchedDetector> searched) {
    return of(searched, true);
  }

  /** Close enough that a signal between two of them is not missed. */
  static List<Double> forSearch(List<SearchedDetector> searched) {
    return of(searched, false);
  }

  /** Where any detector brings its signals, no other mass can be tried. */
  static List<Double> ofReadySignals(List<SearchedDetector> searched) {
    return searched.stream()
        .flatMap(each -> each.signalMasses().stream())
        .distinct()
        .sorted()
        .toList();
  }

  private static List<Double> of(List<SearchedDetector> searched, boolean isFine) {
    List<Double> ready = ofReadySignals(searched);
    // An optimum interval gives kinks, and is quick.
    boolean hasKinks = !searched.stream().allMatch(SearchedDetector::isStated);
    return ready.isEmpty()
        ? of(mass -> searched.stream().filter(each -> each.sees(mass)).count(), isFine, hasKinks)
        : ready;
  }

  /** From the number of detectors that see each mass. */
  static List<Double> of(DoubleToLongFunction detectors, boolean isFine, boolean hasKinks) {
    List<Double> masses = new ArrayList<>();
    long seeing = 0;
    int steepUntil = -1;
    for (int i = 0; i <= (HEAVIEST - LIGHTEST) * STEPS.length; i++) {
      double mass =
          BigDecimal.valueOf(STEPS[i % STEPS.length], 2 - LIGHTEST - i / STEPS.length)
              .doubleValue();
      long now = detectors.applyAsLong(mass);
      steepUntil = now > seeing ? i + STEEP : steepUntil;
      seeing = now;
      if (seeing > 0
          && (i % (mass > HEAVY ? 4 : 2) == 0
              || (isFine && (i < steepUntil || (hasKinks && mass < HEAVY))))) {
        masses.add(mass);
      }
    }
    return masses;
  }
}
