package org.wimpscope.engine.detector;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Curve;

/** The chance that a recoil is kept: a product of factors, each against an energy in keV. */
public record Efficiency(List<Factor> factors, List<TurnOn> turnOns) implements Serializable {
  public static final Efficiency PERFECT = new Efficiency(List.of());

  /** A factor for the recoils on one element; on all of them if that is null. */
  public record Factor(@Nullable String element, Curve curve) implements Serializable {
    boolean appliesTo(String symbol) {
      return element == null || element.equals(symbol);
    }
  }

  public Efficiency {
    factors = List.copyOf(factors);
    turnOns = List.copyOf(turnOns);
  }

  /** Of tables and constants alone. */
  public Efficiency(List<Factor> factors) {
    this(factors, List.of());
  }

  public Efficiency times(Efficiency other) {
    return new Efficiency(
        Stream.concat(factors.stream(), other.factors.stream()).toList(),
        Stream.concat(turnOns.stream(), other.turnOns.stream()).toList());
  }

  /** One curve for all elements; perfect if it is null. */
  public static Efficiency of(@Nullable Curve curve) {
    return curve == null ? PERFECT : new Efficiency(List.of(new Factor(null, curve)));
  }

  /** True if it is the same at every energy. */
  public boolean isLevel() {
    return turnOns.isEmpty()
        && factors.stream().allMatch(each -> Arrays.stream(each.curve.y()).distinct().count() == 1);
  }

  public boolean isPerfect() {
    return factors.isEmpty() && turnOns.isEmpty();
  }

  public double at(String element, double energy) {
    double product = 1;
    for (Factor factor : factors) {
      product *= factor.appliesTo(element) ? factor.curve.at(energy) : 1;
    }
    for (TurnOn turnOn : turnOns) {
      product *= turnOn.at(energy);
    }
    return product;
  }

  /** False beyond the end of one of an element's tables. */
  public boolean reaches(String element, double energy) {
    return factors.stream()
        .allMatch(factor -> !factor.appliesTo(element) || factor.curve.reaches(energy));
  }
}
