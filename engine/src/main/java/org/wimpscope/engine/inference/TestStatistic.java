package org.wimpscope.engine.inference;

/**
 * How badly the data disagree with a value of one parameter. It must depend on that value alone,
 * and not on the values that were tested before.
 */
@FunctionalInterface
public interface TestStatistic {
  double at(double tested);
}
