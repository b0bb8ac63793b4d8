package org.wimpscope.engine.fit;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Vectors;

/**
 * A channel whose counts are the sum of some samples, as in HistFactory. Such a sum can be a
 * template too.
 */
public final class SampleChannel implements Channel, Template, Serializable {
  private static final long serialVersionUID = 1;

  private final int bins;
  private final List<Sample> samples;
  private final double @Nullable [] variances;
  private final List<Parameter> parameters = new ArrayList<>();

  /** By sample: where its parameters stand among the channel's. */
  private final int[][] places;

  private final int mostPlaces;

  public SampleChannel(int bins, List<Sample> samples) {
    this(bins, samples, null);
  }

  /** With normal errors, unless their variances are null. */
  public SampleChannel(int bins, List<Sample> samples, double @Nullable [] variances) {
    this.variances = variances;
    this.bins = bins;
    this.samples = samples;
    places = new int[samples.size()][];
    Arrays.setAll(places, s -> places(samples.get(s).parameters()));
    mostPlaces = Arrays.stream(places).mapToInt(each -> each.length).max().orElse(0);
  }

  private int[] places(List<Parameter> some) {
    int[] found = new int[some.size()];
    for (int i = 0; i < found.length; i++) {
      Parameter next = some.get(i);
      while (found[i] < parameters.size() && !parameters.get(found[i]).name().equals(next.name())) {
        found[i]++;
      }
      if (found[i] == parameters.size()) {
        parameters.add(next);
      } else {
        parameters.set(found[i], next.within(parameters.get(found[i])));
      }
    }
    return found;
  }

  @Override
  public int bins() {
    return bins;
  }

  @Override
  public List<Parameter> parameters() {
    return parameters;
  }

  @Override
  public double @Nullable [] variances() {
    return variances;
  }

  public List<Sample> samples() {
    return samples;
  }

  /** By sample and bin: its template at the stated values. */
  public double[][] shapes() {
    return samples.stream().map(each -> shape(each, Parameter::stated)).toArray(double[][]::new);
  }

  /** By bin: one sample's template at any values. */
  public double[] shape(Sample sample, ToDoubleFunction<Parameter> value) {
    List<Parameter> own = sample.template().parameters();
    Expectation shape = new Expectation(own.size(), bins);
    Arrays.setAll(shape.values, p -> value.applyAsDouble(own.get(p)));
    shape.edges = IntStream.rangeClosed(0, bins).toArray();
    sample.template().expect(shape);
    return shape.means;
  }

  @Override
  public void expect(Expectation into) {
    int size = into.size();
    Arrays.fill(into.means, 0, size, 0);
    for (double[] slope : into.slopes) {
      Arrays.fill(slope, 0, size, 0);
    }
    if (into.scratch == null || into.scratch.values.length < mostPlaces) {
      into.scratch = new Expectation(mostPlaces, into.means.length);
    }
    Expectation shape = into.scratch;
    shape.edges = into.edges;
    shape.coefficients = into.coefficients;
    for (int s = 0; s < places.length; s++) {
      Sample sample = samples.get(s);
      int[] place = places[s];
      int factors = sample.factors().size();
      for (int i = factors; i < place.length; i++) {
        shape.values[i - factors] = into.values[place[i]];
      }
      shape.byCoefficient = null;
      sample.template().expect(shape);
      double scale = sample.size() * Sample.product(sample.factors(), into.values, place, -1);
      Vectors.addScaled(into.means, scale, shape.means, 0, size);
      for (int i = 0; i < place.length; i++) {
        if (i < factors) {
          Vectors.addScaled(
              into.slopes[place[i]],
              sample.size() * Sample.product(sample.factors(), into.values, place, i),
              shape.means,
              0,
              size);
        } else {
          Vectors.addScaled(into.slopes[place[i]], scale, shape.slopes[i - factors], 0, size);
        }
      }
      if (shape.byCoefficient != null) {
        into.byCoefficient = shape.byCoefficient;
        into.gain = scale;
      }
    }
  }
}
