package org.wimpscope.engine.fit;

import static java.util.Objects.requireNonNull;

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

  /** The indices of the samples whose templates have statistical errors. */
  private final int[] finite;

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
    finite =
        IntStream.range(0, samples.size()).filter(s -> samples.get(s).finite() != null).toArray();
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

  @Override
  public boolean hasFiniteSamples() {
    return finite.length > 0;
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
    for (int s = 0; s < places.length; s++) {
      if (samples.get(s).finite() == null) {
        add(s, evaluate(s, into, into.scratch), into.scratch, into);
      }
    }
    if (hasFiniteSamples()) {
      addFinite(into);
    }
  }

  private void addFinite(Expectation into) {
    if (into.finite == null) {
      into.finite =
          new BarlowBeeston(
              Arrays.stream(finite).mapToObj(s -> requireNonNull(samples.get(s).finite())).toList(),
              Arrays.stream(finite)
                  .map(s -> places[s].length - samples.get(s).factors().size())
                  .max()
                  .orElseThrow(),
              into.means.length);
    }
    BarlowBeeston errors = into.finite;
    for (int f = 0; f < finite.length; f++) {
      errors.scales[f] = evaluate(finite[f], into, errors.shapes[f]);
    }
    errors.profile(into);
    for (int f = 0; f < finite.length; f++) {
      add(finite[f], errors.scales[f], errors.shapes[f], into);
    }
  }

  /** Fills in a sample's template, and gives the factor on that. */
  private double evaluate(int s, Expectation at, Expectation shape) {
    Sample sample = samples.get(s);
    int factors = sample.factors().size();
    for (int i = factors; i < places[s].length; i++) {
      shape.values[i - factors] = at.values[places[s][i]];
    }
    shape.edges = at.edges;
    shape.coefficients = at.coefficients;
    shape.byCoefficient = null;
    sample.template().expect(shape);
    return sample.size() * Sample.product(sample.factors(), at.values, places[s], -1);
  }

  private void add(int s, double scale, Expectation shape, Expectation into) {
    Sample sample = samples.get(s);
    int[] place = places[s];
    int factors = sample.factors().size();
    int size = into.size();
    Vectors.addScaled(into.means, scale, shape.means, 0, size);
    for (int i = 0; i < factors; i++) {
      Vectors.addScaled(
          into.slopes[place[i]],
          sample.size() * Sample.product(sample.factors(), into.values, place, i),
          shape.means,
          0,
          size);
    }
    for (int i = factors; i < place.length; i++) {
      Vectors.addScaled(into.slopes[place[i]], scale, shape.slopes[i - factors], 0, size);
    }
    if (shape.byCoefficient != null) {
      into.byCoefficient = shape.byCoefficient;
      into.gain = scale;
    }
  }
}
