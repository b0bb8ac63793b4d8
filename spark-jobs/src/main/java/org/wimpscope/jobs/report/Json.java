package org.wimpscope.jobs.report;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.UncheckedIOException;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;

/** The engine's records as the JSON of results.json. */
public final class Json {
  private static final ObjectMapper MAPPER = new ObjectMapper();
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  /** The keys of a component with one of these names stand directly in its parent. */
  private static final Set<String> SPLICED = Set.of("estimate", "speeds");

  private static final Map<String, String> KEYS = new ConcurrentHashMap<>();

  private Json() {}

  public static ObjectNode object() {
    return NODES.objectNode();
  }

  /** Records get snake_case keys; an interval is a pair; what is not finite is null. */
  public static JsonNode of(@Nullable Object value) {
    if (value instanceof Outcome.Known<?> known) {
      return of(known.value());
    }
    if (value instanceof Outcome.Unavailable<?> missing) {
      return object().put("unavailable", missing.reason());
    }
    if (value instanceof Interval interval) {
      return of(List.of(interval.low(), interval.high()));
    }
    if (value instanceof Record record) {
      return ofRecord(record);
    }
    if (value instanceof Map<?, ?> map) {
      ObjectNode node = object();
      map.forEach(
          (key, each) ->
              node.set(
                  key instanceof Enum<?> constant
                      ? constant.name().toLowerCase(Locale.ROOT)
                      : key.toString(),
                  of(each)));
      return node;
    }
    if (value instanceof double[] numbers) {
      return of(Arrays.stream(numbers).boxed().toList());
    }
    if (value instanceof Object[] rows) {
      return of(Arrays.asList(rows));
    }
    if (value instanceof Collection<?> items) {
      ArrayNode node = NODES.arrayNode();
      items.forEach(item -> node.add(of(item)));
      return node;
    }
    if (value instanceof Double number) {
      return Double.isFinite(number) ? NODES.numberNode(number) : NODES.nullNode();
    }
    return value == null
        ? NODES.nullNode()
        : value instanceof JsonNode node ? node : MAPPER.valueToTree(value);
  }

  public static ObjectNode ofRecord(Record record) {
    ObjectNode node = object();
    for (RecordComponent component : record.getClass().getRecordComponents()) {
      Object value;
      try {
        value = component.getAccessor().invoke(record);
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException("records of results are public", e);
      }
      if (value != null && SPLICED.contains(component.getName())) {
        node.setAll((ObjectNode) of(value));
      } else if (value != null) {
        node.set(KEYS.computeIfAbsent(component.getName(), Json::snakeCase), of(value));
      }
    }
    return node;
  }

  /** interval68 becomes interval_68, while v0 and chi2 stay. */
  private static String snakeCase(String name) {
    return name.replaceAll("([A-Z]|\\d{2,})", "_$1").toLowerCase(Locale.ROOT);
  }

  public static String compact(JsonNode node) {
    return node.toString();
  }

  public static String pretty(JsonNode node) {
    return node.toPrettyString() + "\n";
  }

  public static JsonNode parse(String text) {
    try {
      return MAPPER.readTree(text);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
