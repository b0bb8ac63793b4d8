package org.wimpscope.jobs.format.jsonlines;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.wimpscope.jobs.format.text.LineBatches;
import org.wimpscope.jobs.format.text.TextFile;
import org.wimpscope.jobs.format.text.TextSample;
import org.wimpscope.jobs.io.Texts;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.ColumnBuffer;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Header;
import org.wimpscope.jobs.table.NumberText;
import org.wimpscope.jobs.table.Part;

/** One JSON object a line. Its columns are the keys of the first lines. */
public final class JsonLinesBatches extends LineBatches {
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();

  private final Map<String, Integer> places;
  private final String format;
  private final boolean[] seen;

  private JsonLinesBatches(
      TextFile text, Part part, Header header, Map<String, Integer> places, Batch batch)
      throws IOException {
    super(text, part, header, 0, batch);
    this.places = places;
    format = "JSON Lines" + text.describe();
    seen = new boolean[columns.length];
  }

  public static BatchReader open(
      TextFile text, Part part, TextSample sample, List<Column> wanted, Conventions conventions)
      throws IOException {
    Map<String, List<String>> cells = new LinkedHashMap<>();
    for (TextSample.Line line : sample.lines()) {
      try (JsonParser parser = JSON.createParser(Texts.decode(line.bytes()))) {
        parser.nextToken();
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
          parser.nextToken();
          cells
              .computeIfAbsent(parser.currentName(), key -> new ArrayList<>())
              .add(String.valueOf(parser.getText()));
          parser.skipChildren();
        }
      } catch (JsonProcessingException malformed) {
        // It is reported when its row is read.
      }
    }
    List<String> keys = List.copyOf(cells.keySet());
    Header header = new Header(text.path(), keys, keys.size());
    Batch batch = new Batch(text.path(), header, wanted, conventions);
    Map<String, Integer> places = new HashMap<>();
    for (ColumnBuffer column : batch.present()) {
      String key = keys.get(column.place());
      places.put(key, column.place());
      column.learn(requireNonNull(cells.get(key)), NumberText.Mark.UNKNOWN);
    }
    return new JsonLinesBatches(text, part, header, places, batch);
  }

  @Override
  protected void parse(int row) throws IOException {
    Arrays.fill(seen, false);
    try (JsonParser parser = JSON.createParser(Texts.decode(lines.buffer, lines.from, lines.to))) {
      boolean isObject = parser.nextToken() == JsonToken.START_OBJECT;
      while (isObject && parser.nextToken() == JsonToken.FIELD_NAME) {
        int place = places.getOrDefault(parser.currentName(), Header.ABSENT);
        parser.nextToken();
        for (int c = 0; c < columns.length; c++) {
          if (columns[c].place() == place) {
            if (seen[c]) {
              columns[c].reject(row, "is given twice");
            }
            seen[c] = true;
            set(columns[c], row, parser);
          }
        }
        parser.skipChildren();
      }
      if (!isObject || parser.nextToken() != null) {
        broken(row, "not one JSON object");
      }
    } catch (JsonProcessingException malformed) {
      broken(row, "not valid JSON");
    }
    for (int c = 0; c < columns.length; c++) {
      if (!seen[c]) {
        columns[c].setMissing(row);
      }
    }
  }

  private static void set(ColumnBuffer column, int row, JsonParser parser) throws IOException {
    JsonToken token = parser.currentToken();
    if (token == JsonToken.VALUE_NUMBER_INT
        && parser.getNumberType() != JsonParser.NumberType.BIG_INTEGER) {
      column.setInteger(row, parser.getLongValue());
    } else if (token.isNumeric()) {
      column.setNumber(row, parser.getDoubleValue());
    } else if (token == JsonToken.VALUE_NULL) {
      column.setMissing(row);
    } else if (token.isScalarValue()) {
      column.setText(row, parser.getText());
    } else {
      column.reject(row, "is a list or an object");
    }
  }

  @Override
  public String format() {
    return format;
  }
}
