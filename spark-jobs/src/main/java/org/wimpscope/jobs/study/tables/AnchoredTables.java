package org.wimpscope.jobs.study.tables;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Nuisance;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.fit.Anchors;
import org.wimpscope.engine.fit.Morphing;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.yaml.Field;

/**
 * Reads one detector's tables that may have `anchors`. In such an entry, {NAME} stands for a value
 * of a nuisance parameter. Each parameter is varied with the others at 0.
 */
public final class AnchoredTables {
  private static final int MAX_PARAMETERS = 10;
  private static final int MAX_ANCHORS = 25;
  private static final int MAX_GRID = 400;

  private final StudyTables tables;
  private final UncertaintyReader uncertainties;
  private final List<Uncertainty.Anchored> found = new ArrayList<>();

  private final TableScale scale;

  private final List<Field> ignoring;

  /** The last are the keys whose `ignore` counts for these tables. */
  public AnchoredTables(
      StudyTables tables, UncertaintyReader uncertainties, TableScale scale, List<Field> ignoring) {
    this.ignoring = ignoring;
    this.scale = scale;
    this.tables = tables;
    this.uncertainties = uncertainties;
  }

  public List<Uncertainty.Anchored> found() {
    return found;
  }

  /** One parameter's tables, at its rising anchors. */
  public record Varied<T>(Nuisance nuisance, List<Double> anchors, List<T> tables) {}

  /** The table with all parameters at 0, and the others. */
  public record Read<T>(T stated, List<Varied<T>> varied) {}

  /** The stated table; the check must pass for those at all anchors. */
  public Curve curve(Field field, CurveKind kind, Function<Curve, ?> check) {
    Read<Curve> read =
        read(
            field,
            (entry, point) -> {
              Curve curve = tables.curve(entry, kind, point, scaleOf(kind));
              field.checked(() -> check.apply(curve));
              return curve;
            });
    read.varied.forEach(
        each ->
            found.add(
                new Uncertainty.Anchored(read.stated, each.nuisance, each.anchors, each.tables)));
    return read.stated;
  }

  private TableScale scaleOf(CurveKind kind) {
    return kind.isRecorded() ? scale : TableScale.NONE;
  }

  public List<Field> ignoring() {
    return ignoring;
  }

  /** Those of a stated table that was read from a field; null if it has none. */
  public @Nullable Curve errors(Curve stated, Field field, CurveKind kind) {
    return tables.errors(stated, stated(field), kind, scaleOf(kind), ignoring);
  }

  /** An efficiency, whose errors become nuisance parameters. */
  public Curve measured(Field field, CurveKind kind) {
    Curve stated = curve(field, kind, same -> same);
    Curve errors = errors(stated, field, kind);
    if (errors != null) {
      found.addAll(EfficiencyErrors.of(stated, errors, tables.label(stated)));
    }
    return stated;
  }

  /** Lets a curve take the place of a stated table among its anchors. */
  public void replace(Curve stated, Curve changed) {
    tables.alias(stated, changed);
    found.replaceAll(
        each ->
            each.isOf(stated)
                ? new Uncertainty.Anchored(
                    changed,
                    each.nuisance(),
                    each.anchors(),
                    each.tables().stream()
                        .map(table -> each.isOf(table) ? changed : table)
                        .toList())
                : each);
  }

  /** The entry of the stated table. */
  public Field stated(Field field) {
    return read(field, (entry, point) -> entry).stated;
  }

  /** The reader takes an entry without anchors, and the values that it stands for. */
  public <T> Read<T> read(Field field, BiFunction<Field, Map<String, Double>, T> reader) {
    Field given = field.isMap() ? field.get("anchors") : null;
    if (given == null || given.isAbsent()) {
      return new Read<>(reader.apply(field, Map.of()), List.of());
    }
    if (given.entries().isEmpty() || given.entries().size() > MAX_PARAMETERS) {
      throw given.error(
          "needs 1 to " + MAX_PARAMETERS + " nuisance parameters, as in {cut: [-1, 0, 1]}");
    }
    Map<String, Map<Double, String>> anchors = anchors(field);
    BiFunction<String, Double, T> at =
        (varied, value) -> readAt(field, anchors, Map.of(varied, value), reader);
    T stated = at.apply("", 0.0);
    List<Varied<T>> varied = new ArrayList<>();
    anchors.forEach(
        (name, all) ->
            varied.add(
                new Varied<>(
                    uncertainties.named(name, given.get(name), 1),
                    List.copyOf(all.keySet()),
                    all.keySet().stream()
                        .map(value -> value == 0 ? stated : at.apply(name, value))
                        .toList())));
    return new Read<>(stated, varied);
  }

  /**
   * The tables at every combination of the anchors, with the last parameter running fastest. It is
   * empty for one parameter, or unless all can be read.
   */
  public static <T> List<T> grid(
      Field field, Read<T> axes, BiFunction<Field, Map<String, Double>, T> reader) {
    if (axes.varied.size() < 2
        || axes.varied.stream().mapToDouble(each -> each.anchors.size()).reduce(1, (a, b) -> a * b)
            > MAX_GRID) {
      return List.of();
    }
    Map<String, Map<Double, String>> anchors = anchors(field);
    List<String> names = List.copyOf(anchors.keySet());
    List<T> all = new ArrayList<>();
    List<String> missing = new ArrayList<>();
    List<Anchors> nodes = axes.varied.stream().map(each -> Anchors.straight(each.anchors)).toList();
    for (double[] values : new Morphing(List.of(nodes)).points().stream().skip(1).toList()) {
      Map<String, Double> point = new HashMap<>();
      T known = axes.stated;
      for (int p : IntStream.range(0, values.length).filter(i -> values[i] != 0).toArray()) {
        point.put(names.get(p), values[p]);
        known = axes.varied.get(p).tables.get(axes.varied.get(p).anchors.indexOf(values[p]));
      }
      try {
        all.add(point.size() < 2 ? known : readAt(field, anchors, point, reader));
      } catch (InputException e) {
        missing.add(e.getMessage());
      }
    }
    int onAxes = axes.varied.stream().mapToInt(each -> each.anchors.size() - 1).sum() + 1;
    if (!missing.isEmpty() && all.size() > onAxes) {
      field
          .get("anchors")
          .warn(
              "only some combinations can be read, so none is used, and the changes with each"
                  + " parameter multiply. The first fault is: "
                  + missing.get(0));
    }
    return missing.isEmpty() ? all : List.of();
  }

  private static Map<String, Map<Double, String>> anchors(Field field) {
    Map<String, Map<Double, String>> anchors = new LinkedHashMap<>();
    field
        .get("anchors")
        .entries()
        .forEach((name, values) -> anchors.put(name, texts(field, name, values)));
    return anchors;
  }

  /** With the parameters that are not given at 0. */
  private static <T> T readAt(
      Field field,
      Map<String, Map<Double, String>> anchors,
      Map<String, Double> given,
      BiFunction<Field, Map<String, Double>, T> reader) {
    Map<String, String> texts = new HashMap<>();
    Map<String, Double> point = new LinkedHashMap<>();
    anchors.keySet().forEach(name -> point.put(name, given.getOrDefault(name, 0.0)));
    anchors.forEach(
        (name, all) -> texts.put("{" + name + "}", requireNonNull(all.get(point.get(name)))));
    return reader.apply(filled(field, texts), point);
  }

  /** By rising value: the text that stands for it. */
  private static Map<Double, String> texts(Field entry, String name, Field values) {
    Map<Double, String> texts = new TreeMap<>();
    // Adding 0 turns −0 into 0.
    BiConsumer<Field, Field> add =
        (value, text) -> texts.put(value.between(-100, 100) + 0.0, text.text());
    if (values.isMap()) {
      values
          .entries()
          .forEach(
              (value, text) ->
                  add.accept(new Field(text.home(), text.line(), text.path(), value), text));
    } else {
      values.items().forEach(value -> add.accept(value, value));
    }
    int count = values.isMap() ? values.entries().size() : values.items().size();
    if (texts.size() != count || count < 2 || count > MAX_ANCHORS || !texts.containsKey(0.0)) {
      throw values.error(
          "needs 2 to "
              + MAX_ANCHORS
              + " different values in standard deviations, among them 0 for the stated table");
    }
    if (Objects.equals(
        filled(entry, Map.of()).plain(Map.of()),
        filled(entry, Map.of("{" + name + "}", "")).plain(Map.of()))) {
      throw values.error(
          "{"
              + name
              + "} stands nowhere in `file`, `dataset` or `columns`, so all its tables would be the"
              + " same");
    }
    return texts;
  }

  /** The entry without its anchors, and with some texts replaced. */
  public static Field filled(Field field, Map<String, String> texts) {
    Object content = field.content();
    if (field.isMap()) {
      Map<String, Field> entries = new LinkedHashMap<>(field.entries());
      entries.remove("anchors");
      entries.replaceAll((key, each) -> filled(each, texts));
      content = entries;
    } else if (content instanceof String text) {
      content =
          texts.entrySet().stream()
              .reduce(
                  text,
                  (sofar, each) -> sofar.replace(each.getKey(), each.getValue()),
                  (a, b) -> b);
    }
    return new Field(field.home(), field.line(), field.path(), content);
  }
}
