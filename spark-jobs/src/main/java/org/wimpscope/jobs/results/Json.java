package org.wimpscope.jobs.results;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.filter.FilteringGeneratorDelegate;
import com.fasterxml.jackson.core.filter.FilteringParserDelegate;
import com.fasterxml.jackson.core.filter.TokenFilter;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.cfg.EnumFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.util.NameTransformer;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;

/**
 * Records as JSON. Keys are the components' names in snake_case unless an annotation says
 * otherwise. A null component is left out, and a number that is not finite is null.
 */
public final class Json {
  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .defaultPropertyInclusion(
              JsonInclude.Value.construct(JsonInclude.Include.NON_NULL, JsonInclude.Include.ALWAYS))
          .disable(MapperFeature.AUTO_DETECT_IS_GETTERS)
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .enable(EnumFeature.WRITE_ENUMS_TO_LOWERCASE)
          .addModule(
              new SimpleModule()
                  .addSerializer(Double.class, writer(Json::number))
                  .addSerializer(double.class, writer(Json::number))
                  .addSerializer(double[].class, writer(Json::numbers))
                  .addSerializer(
                      Interval.class,
                      writer((ends, out) -> numbers(new double[] {ends.low(), ends.high()}, out)))
                  .addSerializer(Outcome.class, new OutcomeWriter(false)))
          .build();

  @FunctionalInterface
  private interface Writing<T> {
    void write(T value, JsonGenerator out) throws IOException;
  }

  /** An estimate stands for itself, and a missing one is {"unavailable": reason}. */
  @SuppressWarnings("rawtypes") // Jackson looks writers up by the raw class.
  private static final class OutcomeWriter extends JsonSerializer<Outcome> {
    private record Missing(String unavailable) {}

    private final boolean isUnwrapped;

    OutcomeWriter(boolean isUnwrapped) {
      this.isUnwrapped = isUnwrapped;
    }

    @Override
    public void serialize(Outcome outcome, JsonGenerator out, SerializerProvider writers)
        throws IOException {
      Object value =
          outcome instanceof Outcome.Unavailable<?> none
              ? new Missing(none.reason())
              : outcome.get();
      JsonSerializer<Object> writer = writers.findValueSerializer(value.getClass(), null);
      (isUnwrapped ? writer.unwrappingSerializer(NameTransformer.NOP) : writer)
          .serialize(value, out, writers);
    }

    @Override
    public boolean isUnwrappingSerializer() {
      return isUnwrapped;
    }

    @Override
    public JsonSerializer<Outcome> unwrappingSerializer(NameTransformer unused) {
      return new OutcomeWriter(true);
    }
  }

  private Json() {}

  private static <T> JsonSerializer<T> writer(Writing<T> writing) {
    return new JsonSerializer<>() {
      @Override
      public void serialize(T value, JsonGenerator out, SerializerProvider unused)
          throws IOException {
        writing.write(value, out);
      }
    };
  }

  private static void number(double value, JsonGenerator out) throws IOException {
    if (Double.isFinite(value)) {
      out.writeNumber(value);
    } else {
      out.writeNull();
    }
  }

  private static void numbers(double[] values, JsonGenerator out) throws IOException {
    out.writeStartArray();
    for (double value : values) {
      number(value, out);
    }
    out.writeEndArray();
  }

  public static JsonNode tree(Object value) {
    return MAPPER.valueToTree(value);
  }

  /** The text of {@link #pretty}, without holding it. */
  public static void write(Object value, OutputStream out) throws IOException {
    MAPPER
        .writerWithDefaultPrettyPrinter()
        .without(JsonGenerator.Feature.AUTO_CLOSE_TARGET)
        .writeValue(out, value);
    out.write('\n');
  }

  /** The same for a terminal or a pipe, whose writer keeps its errors to itself. */
  public static void write(Object value, PrintWriter out) {
    try {
      MAPPER
          .writerWithDefaultPrettyPrinter()
          .without(JsonGenerator.Feature.AUTO_CLOSE_TARGET)
          .writeValue(out, value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    out.println();
  }

  public static String compact(Object value) {
    return tree(value).toString();
  }

  public static String pretty(Object value) {
    return tree(value).toPrettyString() + "\n";
  }

  /** Only what a filter lets through, so that the rest is never held. */
  static JsonNode tree(Object value, TokenFilter filter) {
    try (TokenBuffer kept = new TokenBuffer(MAPPER, false)) {
      MAPPER.writeValue(
          new FilteringGeneratorDelegate(
              kept, filter, TokenFilter.Inclusion.INCLUDE_ALL_AND_PATH, true),
          value);
      return MAPPER.readTree(kept.asParser());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The same from a file; null if nothing passes. */
  static @Nullable JsonNode parse(InputStream in, TokenFilter filter) throws IOException {
    try (JsonParser parser = MAPPER.createParser(in)) {
      return MAPPER.readTree(
          new FilteringParserDelegate(
              parser, filter, TokenFilter.Inclusion.INCLUDE_ALL_AND_PATH, true));
    }
  }

  public static JsonNode parse(String text) {
    try {
      return MAPPER.readTree(text);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
