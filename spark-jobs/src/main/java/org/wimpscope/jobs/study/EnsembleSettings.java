package org.wimpscope.jobs.study;

import java.util.EnumSet;
import java.util.Set;
import org.wimpscope.engine.ensemble.Scenario;
import org.wimpscope.jobs.study.yaml.Field;

/**
 * The keys of a study that say how experiments are simulated.
 *
 * @param experiments at each point of the grid
 */
public record EnsembleSettings(
    long experiments, long seed, Set<Scenario.Group> groups, Scenario.Draw draw) {
  static EnsembleSettings read(Field root) {
    Set<Scenario.Group> groups = EnumSet.noneOf(Scenario.Group.class);
    root.get("estimators")
        .items()
        .forEach(field -> groups.add(field.constant(Scenario.Group.class)));
    return new EnsembleSettings(
        root.get("experiments").or(1000L, field -> field.whole(1, 1_000_000_000)),
        root.get("seed").or(1L, field -> field.whole(Long.MIN_VALUE, Long.MAX_VALUE)),
        groups.isEmpty()
            ? EnumSet.complementOf(
                EnumSet.of(
                    Scenario.Group.PERIOD_SCAN,
                    Scenario.Group.EARLIER,
                    Scenario.Group.COUPLINGS,
                    Scenario.Group.SPLITTING,
                    Scenario.Group.MODULATED_WIMP))
            : groups,
        root.get("draw").or(Scenario.Draw.AUTO, field -> field.constant(Scenario.Draw.class)));
  }
}
