package org.wimpscope.engine.fit;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A signal or a background within a channel: a size, times some factors, times a template.
 *
 * @param finite the events that the template was made of; null if it has no statistical errors
 */
public record Sample(
    double size, List<Factor> factors, Template template, @Nullable FiniteSample finite)
    implements Serializable {
  /** With a template that has no statistical errors. */
  public Sample(double size, List<Factor> factors, Template template) {
    this(size, factors, template, null);
  }

  /** offset + slope × a parameter, or the exponential of that. */
  public record Factor(Parameter parameter, double offset, double slope, boolean isExponential)
      implements Serializable {
    public static Factor of(Parameter parameter) {
      return new Factor(parameter, 0, 1, false);
    }

    /** 1 + uncertainty × t, for a unit Gaussian t that keeps it from falling below a floor. */
    public static Factor uncertain(String name, double uncertainty, double floor) {
      Parameter t =
          Parameter.unitGaussian(name, (floor - 1) / uncertainty, Double.POSITIVE_INFINITY);
      return new Factor(t, 1, uncertainty, false);
    }

    public double at(double value) {
      return isExponential ? Math.exp(offset + slope * value) : Math.max(0, offset + slope * value);
    }

    double slopeAt(double value) {
      return isExponential ? slope * at(value) : slope;
    }
  }

  /** The same with some more factors. */
  public Sample times(List<Factor> more) {
    List<Factor> all = new ArrayList<>(factors);
    all.addAll(more);
    return new Sample(size, all, template, finite);
  }

  /** Those of the factors, and then those of the template. */
  List<Parameter> parameters() {
    List<Parameter> all = new ArrayList<>();
    factors.forEach(factor -> all.add(factor.parameter));
    all.addAll(template.parameters());
    return all;
  }

  /** Of some factors, but with the slope in place of one of them unless its index is −1. */
  static double product(List<Factor> factors, double[] values, int[] places, int derived) {
    double product = 1;
    for (int f = 0; f < factors.size(); f++) {
      product *=
          f == derived
              ? factors.get(f).slopeAt(values[places[f]])
              : factors.get(f).at(values[places[f]]);
    }
    return product;
  }
}
