package org.wimpscope.engine.fit;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Vectors;

/**
 * The likelihood of some channels' counts, and of the constraints on their parameters. A vector of
 * values holds the parameters of interest, those that channels share, those of each channel alone,
 * and last the amplitudes of the basis. Immutable.
 */
public final class Model implements Serializable {
  private static final long serialVersionUID = 1;

  private final List<? extends Channel> channels;
  private final List<Parameter> parameters = new ArrayList<>();
  private final Map<String, Integer> indices = new HashMap<>();
  final @Nullable Basis basis;

  /** By channel: the index of each of its parameters. */
  final int[][] places;

  /** By channel: the first of the parameters that only it has; and then their end. */
  final int[] firstLocal;

  public Model(
      List<Parameter> ofInterest, List<? extends Channel> channels, @Nullable Basis basis) {
    this.channels = channels;
    this.basis = basis;
    ofInterest.forEach(this::add);
    Set<String> seen = new HashSet<>();
    for (Channel channel : channels) {
      for (Parameter each : channel.parameters()) {
        if (!seen.add(each.name())) {
          add(each);
        }
      }
    }
    places = new int[channels.size()][];
    firstLocal = new int[channels.size() + 1];
    firstLocal[0] = parameters.size();
    for (int k = 0; k < places.length; k++) {
      List<Parameter> listed = channels.get(k).parameters();
      places[k] = new int[listed.size()];
      Arrays.setAll(places[k], i -> add(listed.get(i)));
      firstLocal[k + 1] = parameters.size();
    }
  }

  private int add(Parameter next) {
    int index = indices.computeIfAbsent(next.name(), name -> parameters.size());
    if (index == parameters.size()) {
      parameters.add(next);
    } else {
      parameters.set(index, parameters.get(index).within(next));
    }
    return index;
  }

  public List<? extends Channel> channels() {
    return channels;
  }

  public boolean hasFiniteSamples() {
    return channels.stream().anyMatch(Channel::hasFiniteSamples);
  }

  public boolean hasNormalErrors() {
    return channels.stream().anyMatch(each -> each.variances() != null);
  }

  /** All but the amplitudes. */
  public List<Parameter> parameters() {
    return parameters;
  }

  public int indexOf(Parameter parameter) {
    return requireNonNull(indices.get(parameter.name()));
  }

  /** A parameter's among some values; the stated one if the model lacks it. */
  public double valueOf(Parameter parameter, double[] values) {
    Integer index = indices.get(parameter.name());
    return index == null ? parameter.stated() : values[index];
  }

  /** The product of some factors at some values. */
  public double product(List<Sample.Factor> factors, double[] values) {
    double product = 1;
    for (Sample.Factor factor : factors) {
      product *= factor.at(valueOf(factor.parameter(), values));
    }
    return product;
  }

  /** Its change with each parameter. */
  public double[] gradient(List<Sample.Factor> factors, double[] values) {
    int[] found = factors.stream().mapToInt(each -> indexOf(each.parameter())).toArray();
    double[] gradient = new double[parameters.size()];
    for (int f = 0; f < found.length; f++) {
      gradient[found[f]] += Sample.product(factors, values, found, f);
    }
    return gradient;
  }

  /** The indices of the parameters that several channels have, or that are of interest. */
  public IntStream shared() {
    return IntStream.range(0, firstLocal[0]);
  }

  /** Of those that one channel has alone. */
  public IntStream local(int channel) {
    return IntStream.range(firstLocal[channel], firstLocal[channel + 1]);
  }

  public double[] stated() {
    return Vectors.tabulate(parameters.size(), i -> parameters.get(i).stated());
  }

  /** One over the variance of each constraint, followed by some values for the amplitudes. */
  public double[] precisions(double... ofAmplitudes) {
    int count = parameters.size();
    return Vectors.tabulate(
        count + ofAmplitudes.length,
        i ->
            i < count
                ? 1 / (parameters.get(i).error() * parameters.get(i).error())
                : ofAmplitudes[i - count]);
  }

  /** Those of all the channels' bins. */
  public int[][] edges() {
    int[][] edges = new int[channels.size()][];
    for (int k = 0; k < edges.length; k++) {
      edges[k] = new int[channels.get(k).bins() + 1];
      Arrays.setAll(edges[k], i -> i);
    }
    return edges;
  }

  /** Counts by channel and bin, with the constraints as stated. */
  public Data data(double[][] counts) {
    return new Data(edges(), counts, stated());
  }

  /**
   * Some values, but with those that are constrained drawn from their constraints, by a normal
   * deviate for each.
   */
  public double[] vary(double[] values, ToDoubleFunction<Parameter> normal) {
    double[] drawn = values.clone();
    for (int i = 0; i < parameters.size(); i++) {
      Parameter each = parameters.get(i);
      if (each.isConstrained()) {
        drawn[i] = each.clamp(each.stated() + each.error() * normal.applyAsDouble(each));
      }
    }
    return drawn;
  }

  public Jacobian at(double[] values) {
    return at(values, edges());
  }

  public Jacobian at(double[] values, int[][] edges) {
    return new Jacobian(this).moveTo(values, edges, null, null);
  }

  /** With the factors of any finite samples at their best for some data. */
  public Jacobian at(double[] values, Data data) {
    return new Jacobian(this).moveTo(values, data);
  }

  /** Exactly the counts that are expected at a point, which the constraints then agree with. */
  public Data asimov(double[] values, int[][] edges) {
    return new Data(edges, at(values, edges).means(), values.clone());
  }

  /** The same in the bins of some data, with the finite samples as they fit those. */
  public Data asimov(double[] values, Data data) {
    Jacobian fitted = at(values, data);
    return new Data(data.edges(), fitted.means(), values.clone(), fitted.auxiliary());
  }
}
