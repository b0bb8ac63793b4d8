package org.wimpscope.engine.estimate.limits;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.fit.Anchors;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.FiniteSample;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.fit.SampleChannel;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;

/** The likelihood of one signal as a HistFactory workspace, in the JSON form that pyhf reads. */
public final class HistFactory {
  /** The parameter of interest may reach this many times its limit, and a free size its events. */
  private static final double ROOM = 10;

  private static final String STRENGTH = "mu";

  /** The effective events that an empty bin of a template is exported with. */
  private static final double FEWEST_EVENTS = 0.02;

  private final Model model;
  private final Data data;
  private final List<String> detectors = new ArrayList<>();
  private final List<Object> channels = new ArrayList<>();
  private final List<Object> observations = new ArrayList<>();
  private final Set<String> used = new HashSet<>();
  private final Set<String> ofShapes = new TreeSet<>();
  private final Set<String> ofSizes = new TreeSet<>();
  private final Set<String> added = new TreeSet<>();

  /** The settings of the factors of finite samples. */
  private final List<Object> ofSamples = new ArrayList<>();

  private final double[] atLimit;
  private final double unit;

  /** By free parameter. An optimiser needs them all near 1. */
  private final double[] eventsPerUnit;

  private final double limit;

  HistFactory(List<SearchedDetector> searched, SignalModel signal, Data data, double confidence) {
    model = signal.model();
    this.data = data;
    Asymptotics fits = new Asymptotics(model, data, confidence);
    double crossSection = fits.observed() / signal.perStrength();
    if (!Double.isFinite(crossSection)) {
      throw new Profile.NoConvergence();
    }
    unit = Double.parseDouble("1e" + (int) Math.floor(Math.log10(crossSection)));
    limit = crossSection / unit;
    atLimit = fits.at(crossSection * signal.perStrength()).values();
    double[] fitted = fits.background.values();
    eventsPerUnit =
        Vectors.tabulate(fitted.length, i -> i == 0 ? unit * signal.perStrength() : 1 + fitted[i]);
    for (SearchedDetector each : searched) {
      int k = detectors.size();
      SampleChannel channel = (SampleChannel) model.channels().get(k);
      List<String> names = new ArrayList<>(List.of("signal"));
      each.detector()
          .response()
          .backgrounds()
          .forEach(component -> names.add("background." + component.name()));
      names.add("stray");
      detectors.add(each.name());
      channels.add(
          object(
              "name",
              each.name(),
              "samples",
              IntStream.range(0, names.size())
                  .mapToObj(s -> sample(names.get(s), channel, channel.samples().get(s)))
                  .toList()));
      observations.add(object("name", each.name(), "data", data.counts()[k]));
    }
  }

  private static Map<String, @Nullable Object> object(@Nullable Object... keysAndValues) {
    Map<String, @Nullable Object> object = new LinkedHashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      object.put(String.valueOf(keysAndValues[i]), keysAndValues[i + 1]);
    }
    return object;
  }

  private Object modifier(Parameter parameter, String type, @Nullable Object content) {
    used.add(parameter.name());
    return object("name", exportedName(parameter), "type", type, "data", content);
  }

  /** A nuisance parameter that is called like the parameter of interest gets another name. */
  private String exportedName(Parameter parameter) {
    if (model.indexOf(parameter) == 0) {
      return STRENGTH;
    }
    if (!parameter.name().equals(STRENGTH)) {
      return parameter.name();
    }
    Set<String> taken = model.parameters().stream().map(Parameter::name).collect(toSet());
    String name = parameter.name() + "_nuisance";
    while (taken.contains(name)) {
      name += "_";
    }
    return name;
  }

  /**
   * A histosys is straight, but adds to the others; a normsys multiplies, but is not straight. So
   * the largest factor is a histosys. Beside an uncertain shape it is one only if the fit pulls it
   * beyond 1, where a normsys bends.
   */
  private Object sample(String name, SampleChannel channel, Sample sample) {
    List<Object> modifiers = new ArrayList<>();
    double size = sample.size();
    Map<Parameter, Double> slopes = new LinkedHashMap<>();
    for (Sample.Factor factor : sample.factors()) {
      Parameter parameter = model.parameters().get(model.indexOf(factor.parameter()));
      if (parameter.isConstrained()) {
        slopes.merge(parameter, factor.slope(), Double::sum);
      } else {
        modifiers.add(modifier(parameter, "normfactor", null));
        size *= factor.slope() * eventsPerUnit[model.indexOf(parameter)];
      }
    }
    double[] nominal = Vectors.times(channel.shape(sample, Parameter::stated), size);
    if (sample.finite() != null) {
      modifiers.add(
          shapesys(
              detectors.get(detectors.size() - 1) + "." + name + ".statistics",
              nominal,
              sample.finite()));
    }
    List<Parameter> shaping =
        sample.template().parameters().stream()
            .map(each -> model.parameters().get(model.indexOf(each)))
            .distinct()
            .toList();
    Parameter largest =
        slopes.entrySet().stream()
            .filter(
                each ->
                    shaping.isEmpty()
                        || (!shaping.contains(each.getKey())
                            && Math.abs(atLimit[model.indexOf(each.getKey())]) > 1))
            .max(Map.Entry.comparingByValue())
            .map(Map.Entry::getKey)
            .orElse(null);
    if (largest != null) {
      if (!shaping.isEmpty()) {
        added.add(largest.name());
      }
      double slope = requireNonNull(slopes.remove(largest));
      modifiers.add(
          modifier(
              largest,
              "histosys",
              object(
                  "hi_data",
                  Vectors.times(nominal, 1 + slope),
                  "lo_data",
                  Vectors.times(nominal, 1 - slope))));
    }
    slopes.forEach(
        (parameter, slope) -> {
          ofSizes.add(parameter.name());
          modifiers.add(
              modifier(
                  parameter, "normsys", object("hi", 1 + slope, "lo", Math.max(1e-3, 1 - slope))));
        });
    for (Parameter parameter : shaping) {
      ofShapes.add(parameter.name().replaceAll("\\.\\d+$", ""));
      modifiers.add(
          modifier(
              parameter,
              "histosys",
              object(
                  "hi_data",
                  Vectors.times(shifted(channel, sample, parameter, 1), size),
                  "lo_data",
                  Vectors.times(shifted(channel, sample, parameter, -1), size))));
    }
    return object("name", name, "data", nominal, "modifiers", modifiers);
  }

  /**
   * The format fixes the factor of an empty bin, so that gets a share of one event, in the nominal
   * values too.
   */
  private Object shapesys(String name, double[] nominal, FiniteSample finite) {
    double[] events = finite.effectiveEvents(IntStream.rangeClosed(0, nominal.length).toArray());
    for (int bin = 0; bin < events.length; bin++) {
      nominal[bin] *= Math.max(1, FEWEST_EVENTS / events[bin]);
      events[bin] = Math.max(FEWEST_EVENTS, events[bin]);
    }
    ofSamples.add(
        object(
            "name",
            name,
            "bounds",
            Arrays.stream(events).mapToObj(each -> List.of(1e-10, ROOM + ROOM / each)).toList()));
    return object(
        "name",
        name,
        "type",
        "shapesys",
        "data",
        Vectors.tabulate(events.length, bin -> nominal[bin] / Math.sqrt(events[bin])));
  }

  /**
   * A shape at ±1, on the line from the stated one. That goes through a bound that comes first, or
   * through the fit at the limit if it lies further out.
   */
  private double[] shifted(SampleChannel channel, Sample sample, Parameter parameter, int side) {
    double wanted = side * Math.max(1, side * atLimit[model.indexOf(parameter)]);
    double at = parameter.clamp(wanted) != 0 ? parameter.clamp(wanted) : parameter.clamp(-side);
    double[] shape = Vectors.times(channel.shape(sample, Parameter::stated), 1 - side / at);
    Vectors.addScaled(
        shape,
        side / at,
        channel.shape(sample, each -> each.name().equals(parameter.name()) ? at : each.stated()));
    return shape;
  }

  private Object configure(Parameter parameter) {
    if (parameter.isConstrained()) {
      return object(
          "name",
          exportedName(parameter),
          "bounds",
          List.of(
              List.of(
                  Math.max(-2 * Anchors.BOUND, parameter.low()),
                  Math.min(2 * Anchors.BOUND, parameter.high()))));
    }
    boolean isStrength = model.indexOf(parameter) == 0;
    double events = 1 + Arrays.stream(data.counts()).mapToDouble(Vectors::sum).sum();

    return object(
        "name",
        exportedName(parameter),
        "bounds",
        List.of(
            List.of(
                0,
                ROOM
                    * (isStrength
                        ? limit
                        : Math.max(1, events / eventsPerUnit[model.indexOf(parameter)])))),
        "inits",
        List.of(1));
  }

  /** Maps, lists, numbers and texts. */
  public Object workspace() {
    List<Object> parameters =
        Stream.concat(
                model.parameters().stream()
                    .filter(each -> used.contains(each.name()))
                    .map(this::configure),
                ofSamples.stream())
            .toList();
    return object(
        "channels",
        channels,
        "observations",
        observations,
        "measurements",
        List.of(
            object(
                "name",
                STRENGTH + " in units of " + Digits.of(unit) + " cm2",
                "config",
                object("poi", STRENGTH, "parameters", parameters))),
        "version",
        "1.0.0");
  }

  public List<String> detectors() {
    return detectors;
  }

  /** The cross section in cm² at which the parameter of interest is 1. */
  public double unit() {
    return unit;
  }

  /** The asymptotic CLs limit on that parameter, from the model as it is here. */
  public double limit() {
    return limit;
  }

  /** What the format cannot hold, in words. */
  public List<String> losses() {
    List<String> losses = new ArrayList<>();
    model.parameters().stream()
        .skip(1)
        .filter(each -> each.name().equals(STRENGTH))
        .forEach(
            each ->
                losses.add(
                    "a nuisance parameter called "
                        + each.name()
                        + ", so it is "
                        + exportedName(each)));
    if (!ofShapes.isEmpty()) {
      losses.add(
          "shapes at more than one value on each side of 0, for " + String.join(", ", ofShapes));
    }
    if (!ofSizes.isEmpty()) {
      losses.add(
          "products of straight factors, so these are exponential beyond ±1σ: "
              + String.join(", ", ofSizes));
    }
    if (!added.isEmpty()) {
      losses.add(
          "products of a size and a shape, so these add to the changes of shape: "
              + String.join(", ", added));
    }
    return losses;
  }
}
