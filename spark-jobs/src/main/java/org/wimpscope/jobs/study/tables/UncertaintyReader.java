package org.wimpscope.jobs.study.tables;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Nuisance;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.jobs.io.Texts;
import org.wimpscope.jobs.study.yaml.Field;

/**
 * Reads relative uncertainties. A number is a nuisance parameter of its own, and a mapping gives
 * named ones.
 *
 * @param ranges the study's `nuisances`
 */
public record UncertaintyReader(Field ranges) {
  private static final int MAX_NAMES = 20;

  /**
   * No dot, which marks the names that Wimpscope gives, and nothing that a file's name would mind.
   */
  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{N}_+ -]{0,99}");

  /** Beyond these a Gaussian would often give a negative factor, or outrun the model's anchors. */
  private static final Map<Uncertainty.Quantity, Double> LARGEST =
      Map.of(
          Uncertainty.Quantity.EXPOSURE, 0.3,
          Uncertainty.Quantity.SIGNAL, 0.5,
          Uncertainty.Quantity.ENERGY_SCALE, 0.1,
          Uncertainty.Quantity.THRESHOLD, 0.3,
          Uncertainty.Quantity.QUENCHING, 0.3,
          Uncertainty.Quantity.RESOLUTION, 0.5);

  /** None for a size of 0. */
  public List<Nuisance> nuisances(Field field, double largest) {
    if (!field.isMap()) {
      double size = field.or(0.0, each -> each.between(0, largest));
      return size > 0 ? List.of(Nuisance.of(null, size)) : List.of();
    }
    if (field.entries().size() > MAX_NAMES) {
      throw field.error("more than the limit of " + MAX_NAMES + " nuisance parameters");
    }
    List<Nuisance> named = new ArrayList<>();
    field
        .entries()
        .forEach(
            (name, size) -> {
              if (size.between(0, largest) > 0) {
                named.add(named(name, size, size.number()));
              }
            });
    return named;
  }

  /** Those on a background's size, of which some may be `free`. */
  public List<Nuisance> onBackground(Field field) {
    Map<String, Field> constrained = new LinkedHashMap<>(field.entries());
    List<Nuisance> all = new ArrayList<>();
    field
        .entries()
        .forEach(
            (name, size) -> {
              if (size.is("free")) {
                ranges.refuse(List.of(name), "is a free factor, which has no range");
                all.add(named(name, size, Background.FREE));
                constrained.remove(name);
              }
            });
    all.addAll(nuisances(field.holding(constrained), 1));
    return all;
  }

  Nuisance named(String name, Field place, double size) {
    if (!NAME.matcher(name).matches()) {
      throw place.error("a nuisance parameter's name takes letters, digits, spaces, -, + and _");
    }
    Field range = ranges.get(name).allowing("range").get("range");
    String canonical = Texts.canonical(name);
    return range.isAbsent()
        ? Nuisance.of(canonical, size)
        : range.checked(
            () ->
                new Nuisance(
                    canonical, size, range.pair().get(0).number(), range.pair().get(1).number()));
  }

  /** A detector's `uncertainty`, for a target's elements. */
  public Uncertainty read(Field field, Target whole, List<Uncertainty.Anchored> tables) {
    field.allowing(
        Arrays.stream(Uncertainty.Quantity.values()).map(Uncertainty.Quantity::word).toList());
    List<Uncertainty.Effect> effects = new ArrayList<>();
    for (Uncertainty.Quantity quantity : Uncertainty.Quantity.values()) {
      Field own = field.get(quantity.word());
      double largest = requireNonNull(LARGEST.get(quantity));
      if (quantity == Uncertainty.Quantity.QUENCHING
          && own.isMap()
          && whole.elements().stream().anyMatch(own.entries()::containsKey)) {
        own.allowing(whole.elements())
            .entries()
            .forEach(
                (element, sizes) ->
                    nuisances(sizes, largest)
                        .forEach(
                            each -> effects.add(new Uncertainty.Effect(quantity, element, each))));
      } else {
        nuisances(own, largest)
            .forEach(each -> effects.add(new Uncertainty.Effect(quantity, null, each)));
      }
    }
    return new Uncertainty(0, 0, effects, tables);
  }

  /** A range of a name that nothing uses is a misspelling. */
  public void checkUsed(Stream<Response> responses) {
    Set<String> used =
        responses
            .flatMap(Response::nuisances)
            .map(Nuisance::name)
            .filter(Objects::nonNull)
            .collect(Collectors.toSet());
    ranges
        .entries()
        .forEach(
            (name, field) -> {
              if (!used.contains(Texts.canonical(name))) {
                throw field.error("no uncertainty and no table's anchors have this name");
              }
            });
  }
}
