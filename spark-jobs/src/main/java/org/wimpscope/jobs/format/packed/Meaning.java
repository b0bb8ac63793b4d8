package org.wimpscope.jobs.format.packed;

import static java.util.Objects.requireNonNullElse;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.ColumnBuffer;

/** What a stored number stands for. Ticks are in µs. */
@FunctionalInterface
public interface Meaning {
  Meaning PLAIN = ColumnBuffer::setInteger;

  /** The units of NumPy's times. */
  Map<String, Double> TICKS =
      Map.of("ns", 1e-3, "us", 1.0, "ms", 1e3, "s", 1e6, "m", 60e6, "h", 3600e6, "D", 86_400e6);

  void setInteger(ColumnBuffer column, int row, long stored);

  default void setNumber(ColumnBuffer column, int row, double stored) {
    column.setNumber(row, stored);
  }

  default void setText(ColumnBuffer column, int row, byte[] bytes, int from, int to) {
    column.setText(row, bytes, from, to);
  }

  /** Tells a column of times what its numbers count, if the file says so. */
  default void announce(ColumnBuffer column) {}

  /** Of a type as NumPy spells it, such as M8[ns] or timedelta64[s]; null for any other. */
  static @Nullable Meaning ofNumpy(String type) {
    Matcher match =
        Pattern.compile("<?(M8|m8|datetime64|timedelta64)(?:\\[(\\w+)(?:,.*)?])?").matcher(type);
    Double tick = match.matches() ? TICKS.get(requireNonNullElse(match.group(2), "ns")) : null;
    return tick == null
        ? null
        : match.group(1).matches("M8|date.*") ? new Instants(tick, 0) : durations(tick);
  }

  /** The least long marks a missing one. */
  static Meaning durations(double tick) {
    return (column, row, stored) -> {
      if (stored == Long.MIN_VALUE) {
        column.setMissing(row);
      } else {
        column.setDuration(row, Instants.micros(stored, tick), (double) stored);
      }
    };
  }

  /** Codes from 0 for some values; any other is a missing value. */
  static Meaning categories(List<String> values) {
    List<byte[]> texts =
        values.stream().map(each -> each.getBytes(StandardCharsets.UTF_8)).toList();
    return (column, row, code) -> {
      byte[] text = code >= 0 && code < texts.size() ? texts.get((int) code) : new byte[0];
      column.setText(row, text, 0, text.length);
    };
  }

  /** Numbers with names. A cut may give either. */
  static Meaning enumeration(Map<Long, byte[]> names) {
    return (column, row, code) -> {
      byte[] name = column.kind() == Column.Kind.LABEL ? names.get(code) : null;
      if (name == null) {
        column.setInteger(row, code);
      } else {
        column.setText(row, name, 0, name.length);
      }
    };
  }

  /** Texts, of which one stands for a missing value. */
  static Meaning textsExcept(String missing) {
    byte[] mark = missing.getBytes(StandardCharsets.UTF_8);
    return new Meaning() {
      @Override
      public void setInteger(ColumnBuffer column, int row, long stored) {
        column.setInteger(row, stored);
      }

      @Override
      public void setText(ColumnBuffer column, int row, byte[] bytes, int from, int to) {
        boolean isMissing = Arrays.equals(bytes, from, to, mark, 0, mark.length);
        column.setText(row, bytes, from, isMissing ? from : to);
      }
    };
  }

  /** Ticks since an origin. The least long marks a missing time. */
  record Instants(double tick, long origin) implements Meaning {
    /** Far outside the accepted years, and far from overflow. */
    private static final double LIMIT = 1e18;

    @Override
    public void announce(ColumnBuffer column) {
      column.setFileClock(tick, origin);
    }

    public static long micros(long ticks, double tick) {
      double perMicro = 1 / tick;
      if (tick < 1 && perMicro == Math.rint(perMicro)) {
        return Math.floorDiv(ticks, (long) perMicro);
      }
      double micros = (double) ticks * tick;
      if (Math.abs(micros) >= LIMIT) {
        return (long) LIMIT;
      }
      return tick == Math.rint(tick) ? ticks * (long) tick : Math.round(micros);
    }

    @Override
    public void setInteger(ColumnBuffer column, int row, long stored) {
      if (stored == Long.MIN_VALUE) {
        column.setMissing(row);
      } else {
        column.setTime(row, origin + micros(stored, tick));
      }
    }

    @Override
    public void setNumber(ColumnBuffer column, int row, double stored) {
      if (Math.abs(stored * tick) < LIMIT) {
        column.setTime(row, origin + Math.round(stored * tick));
      } else {
        column.reject(row, "is " + stored + ", not a time");
      }
    }
  }

  /** Stored × factor + offset, unless what is stored marks a missing value. */
  record Scaled(double factor, double offset, Set<Double> missing, Meaning then)
      implements Meaning {
    @Override
    public void announce(ColumnBuffer column) {
      then.announce(column);
    }

    @Override
    public void setInteger(ColumnBuffer column, int row, long stored) {
      if (factor == 1 && offset == 0 && !missing.contains((double) stored)) {
        then.setInteger(column, row, stored);
      } else {
        setNumber(column, row, (double) stored);
      }
    }

    @Override
    public void setNumber(ColumnBuffer column, int row, double stored) {
      if (missing.contains(stored)) {
        column.setMissing(row);
      } else {
        then.setNumber(column, row, stored * factor + offset);
      }
    }
  }
}
