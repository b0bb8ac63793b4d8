package org.wimpscope.jobs.study.yaml;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.physics.Description;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Secrets;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.table.TimeText;

/**
 * One value of a study file, which knows its line and so can refuse what is wrong with it.
 *
 * @param path such as detectors[2].target
 * @param content a String, a List of fields, a Map of fields, or null for an empty value
 */
public record Field(Home home, int line, String path, @Nullable Object content) {
  /** The study file, the means to find what it names, and the record of what was used. */
  public record Home(String file, Storage storage, Usage usage) {}

  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(?:\\d[\\d_]*\\.?\\d*|\\.\\d+)(?:[eE][+-]?\\d{1,3})?");

  private static final int MAX_LIST = 1000;

  public String file() {
    return home.file;
  }

  public InputException error(String cause) {
    return InputException.at(file(), line, path.isEmpty() ? cause : path + ": " + cause);
  }

  /** Of a value that may be right, but seldom is. */
  public void warn(String doubt) {
    home.usage.warnings().add(path, doubt);
  }

  /** Runs a constructor of the engine, and blames this field for what that refuses. */
  public <T> T checked(Supplier<T> construction) {
    try {
      return construction.get();
    } catch (IllegalArgumentException impossible) {
      throw error(String.valueOf(impossible.getMessage()));
    }
  }

  /** Another value in its place, such as a part of its text. */
  public Field holding(@Nullable Object other) {
    return new Field(home, line, path, other);
  }

  public boolean isAbsent() {
    return content == null;
  }

  public boolean isMap() {
    return content instanceof Map;
  }

  /** True for keys and values, unless they name a table as {@link TableEntry} reads it. */
  public boolean hasKeys() {
    return isMap() && !entries().containsKey("file");
  }

  public boolean isList() {
    return content instanceof List;
  }

  public boolean isNumber() {
    return content instanceof String text && text.length() < 400 && NUMBER.matcher(text).matches();
  }

  public boolean is(String word) {
    boolean isWord = content instanceof String text && text.equalsIgnoreCase(word);
    if (isWord) {
      home.usage.markAsked(path);
    }
    return isWord;
  }

  private InputException expected(String what) {
    String found =
        content instanceof String text
            ? InputException.quote(text)
            : isMap() ? "keys and values" : "a list";
    return isAbsent()
        ? error("is missing; it must be " + what)
        : error("must be " + what + ", not " + found);
  }

  /** The value that a reader makes of this field, or null if it is absent. */
  public <T> @Nullable T orNull(Function<Field, T> reader) {
    return isAbsent() ? null : reader.apply(this);
  }

  public <T> T or(T fallback, Function<Field, T> reader) {
    return isAbsent() ? fallback : reader.apply(this);
  }

  /** The entries of a mapping with any keys; none if it is absent. */
  @SuppressWarnings("unchecked")
  public Map<String, Field> entries() {
    if (!isMap() && !isAbsent()) {
      throw expected("keys and values, as in {key: value}");
    }
    return content == null ? Map.of() : (Map<String, Field>) content;
  }

  /** Refuses any other key, and names the nearest of these. */
  public Field allowing(String... keys) {
    return allowing(List.of(keys));
  }

  public Field allowing(List<String> valid) {
    return allowing(valid, List.of());
  }

  /** The same, with a hint for some keys that belong to a detector. */
  public Field allowing(List<String> valid, List<String> ofDetector) {
    entries()
        .forEach(
            (key, value) -> {
              if (!valid.contains(key)) {
                throw InputException.at(
                    file(),
                    value.line,
                    "unknown key "
                        + InputException.quote(key)
                        + (path.isEmpty() ? "" : " in " + path)
                        + (ofDetector.contains(key)
                            ? "; it belongs to a detector, so indent it under one"
                            : "; the nearest valid key is '" + nearest(key, valid) + "'"));
              }
            });
    return this;
  }

  /** Refuses the first of some keys that it has. */
  public void refuse(List<String> keys, String cause) {
    for (String key : keys) {
      if (!get(key).isAbsent()) {
        throw get(key).error(cause);
      }
    }
  }

  /** Itself, and all that it holds. */
  public Stream<Field> all() {
    Collection<Field> held = isMap() ? entries().values() : isList() ? items() : List.of();
    return Stream.concat(Stream.of(this), held.stream().flatMap(Field::all));
  }

  private static String nearest(String word, List<String> valid) {
    String lower = word.substring(0, Math.min(word.length(), 100)).toLowerCase(Locale.ROOT);
    return Collections.min(
        valid,
        Comparator.comparingDouble(
            each -> distance(lower, each) / (double) Math.max(lower.length(), each.length())));
  }

  public static int distance(String a, String b) {
    return LevenshteinDistance.getDefaultInstance().apply(a, b);
  }

  /** An absent field if the key is not there. */
  public Field get(String key) {
    return entries()
        .getOrDefault(key, new Field(home, line, path.isEmpty() ? key : path + "." + key, null));
  }

  /** A single value counts as a list of one, an absent one as none. */
  @SuppressWarnings("unchecked")
  public List<Field> items() {
    return content == null ? List.of() : isList() ? (List<Field>) content : List.of(this);
  }

  public List<Double> numbers(Function<Field, Double> reader) {
    if (items().size() > MAX_LIST) {
      throw error("more than the limit of " + MAX_LIST + " values");
    }
    return items().stream().map(reader).toList();
  }

  public List<Field> pair() {
    if (items().size() != 2) {
      throw isList()
          ? error("must be two values, [low, high]")
          : expected("two values, [low, high]");
    }
    return items();
  }

  public String text() {
    if (!(content instanceof String text) || text.isBlank()) {
      throw expected("text");
    }
    home.usage.markAsked(path);
    return text;
  }

  public double number() {
    double value = isNumber() ? Double.parseDouble(text().replace("_", "")) : Double.NaN;
    if (!Double.isFinite(value)) {
      throw expected("a number");
    }
    return value;
  }

  public double between(double low, double high) {
    if (number() < low || number() > high) {
      throw expected("a number from " + Digits.of(low) + " to " + Digits.of(high));
    }
    return number();
  }

  /** Above 0, within bounds that keep products of several such numbers finite. */
  public double positive() {
    if (number() < 1e-70 || number() > 1e30) {
      throw expected("a number above 0, of a physical size");
    }
    return number();
  }

  public long whole(long low, long high) {
    BigDecimal value = isNumber() ? new BigDecimal(text().replace("_", "")) : null;
    if (value == null
        || value.stripTrailingZeros().scale() > 0
        || value.compareTo(BigDecimal.valueOf(low)) < 0
        || value.compareTo(BigDecimal.valueOf(high)) > 0) {
      throw expected("a whole number from " + low + " to " + high);
    }
    return value.longValue();
  }

  /** Any date; see {@link #time} for one within the accepted years. */
  public long origin() {
    home.usage.markAsked(path);
    long time = content instanceof String text ? TimeText.parse(text, null) : TimeText.INVALID;
    if (time == TimeText.INVALID || time == TimeText.AMBIGUOUS) {
      throw expected("a date or time such as 2020-03-04 or 2020-03-04T05:06Z");
    }
    return time;
  }

  public long time() {
    if (origin() < Times.MIN || origin() > Times.MAX + 1) {
      throw expected("a time in the years " + Times.FIRST_YEAR + " to " + Times.LAST_YEAR);
    }
    return origin();
  }

  /** [start, end) as a period that is live throughout. */
  public LiveTime period() {
    return checked(() -> LiveTime.continuous(pair().get(0).time(), pair().get(1).time()));
  }

  /** One of some words, in any case. */
  public String word(String... words) {
    return Arrays.stream(words)
        .filter(this::is)
        .findFirst()
        .orElseThrow(() -> expected("one of " + String.join(", ", words)));
  }

  /** A constant, written in lower case with - or _. */
  public <E extends Enum<E>> E constant(Class<E> type) {
    E found = constantOrNull(type);
    if (found == null) {
      throw expected(
          "one of "
              + Arrays.stream(type.getEnumConstants())
                  .map(Description::word)
                  .collect(Collectors.joining(", ")));
    }
    return found;
  }

  <E extends Enum<E>> @Nullable E constantOrNull(Class<E> type) {
    return Arrays.stream(type.getEnumConstants())
        .filter(each -> is(each.name()) || is(Description.word(each)))
        .findFirst()
        .orElse(null);
  }

  /** The file that this field names, relative to the study file. */
  public String filePath() {
    try {
      return home.storage.namedBy(file(), text());
    } catch (InputException e) {
      throw content instanceof String ? error(String.valueOf(e.getMessage())) : e;
    }
  }

  /** Maps, lists, numbers and text, with some fields replaced. */
  public @Nullable Object plain(Map<String, Object> replacements) {
    if (replacements.containsKey(path)) {
      return replacements.get(path);
    }
    if (path.contains(".options.") && Secrets.isSecret(path)) {
      return Secrets.HIDDEN;
    }
    if (isMap()) {
      Map<String, @Nullable Object> plain = new LinkedHashMap<>();
      entries().forEach((key, value) -> plain.put(key, value.plain(replacements)));
      return plain;
    }
    if (isList()) {
      return items().stream().map(item -> item.plain(replacements)).toList();
    }
    // A name such as 007 must keep its spelling.
    if (!(content instanceof String text)) {
      return content;
    }
    if (!isNumber() || path.endsWith(".name")) {
      return Secrets.hide(text);
    }
    double value = Double.parseDouble(text.replace("_", ""));
    return text.matches("-?\\d{1,19}")
        ? new BigInteger(text)
        : Double.isFinite(value) ? (Object) value : content;
  }
}
