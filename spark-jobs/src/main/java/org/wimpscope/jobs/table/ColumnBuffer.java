package org.wimpscope.jobs.table;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Texts;

/**
 * One wanted column of a {@link Batch}. Every format hands its cells here, to be converted and
 * checked.
 */
public final class ColumnBuffer {
  /** The label of a cell that is empty or unreadable. */
  public static final int NO_LABEL = -1;

  /** Stands for a formula without a value. It starts with a digit, so that its row is no title. */
  public static final String UNCALCULATED = "0=formula";

  public static final int MAX_LABELS = 100_000;

  private final Batch batch;
  private final String file;
  private final Column column;
  private final Column.Kind kind;
  private final int place;
  private final String where;
  private final String headerUnit;
  private final EnergyColumn energyColumn;
  private final boolean isCalibrated;
  private final TimeColumn timeColumn;
  private final @Nullable Long timeOrigin;
  private final TimeText iso = new TimeText();
  private final double[] numbers;
  private final long[] times;
  private final int[] labels;
  private final LabelIndex index = new LabelIndex(this::tooManyLabels);
  private NumberText.Mark mark = NumberText.Mark.UNKNOWN;
  private @Nullable Boolean dayFirst;
  private boolean hasPerCent;

  ColumnBuffer(
      Batch batch, String file, Column column, int place, Header header, Conventions conventions) {
    this.batch = batch;
    this.file = file;
    this.column = column;
    this.place = place;
    kind = column.kind();
    where = isPresent() ? header.describe(place) : "";
    Heading heading =
        isPresent() && place < header.titles().size()
            ? Heading.of(header.titles().get(place))
            : Heading.UNTITLED;
    heading = kind == Column.Kind.ENERGY ? heading.ofEnergy() : heading;
    headerUnit = kind == Column.Kind.NUMBER ? heading.wholeUnit() : heading.unit();
    isCalibrated = conventions.isCalibrated();
    energyColumn =
        kind == Column.Kind.ENERGY && !isCalibrated
            ? EnergyColumn.of(
                heading,
                isPresent() ? header.unitAbove() : "",
                conventions,
                cause -> InputException.in(file, where + " " + cause))
            : EnergyColumn.KEV;
    timeColumn = new TimeColumn(kind == Column.Kind.TIME ? heading : Heading.UNTITLED, conventions);
    timeOrigin = conventions.timeOrigin();
    dayFirst = conventions.dayFirst();
    int size = hasValues() ? Batch.CAPACITY : 0;
    numbers = new double[kind == Column.Kind.NUMBER || kind == Column.Kind.ENERGY ? size : 0];
    times = new long[kind == Column.Kind.TIME ? size : 0];
    labels = new int[kind == Column.Kind.LABEL ? size : 0];
  }

  public boolean isPresent() {
    return place != Header.ABSENT;
  }

  /** True also if a folder gives its value. */
  public boolean hasValues() {
    return isPresent() || column.fallback() != null;
  }

  /** Its place in the file, from 0. */
  public int place() {
    return place;
  }

  public Column.Kind kind() {
    return kind;
  }

  /** The unit in which the file holds energies, without its factor; keV for any other column. */
  public Conventions.EnergyUnit energyUnit() {
    return energyColumn.unit;
  }

  /** A number in the file's own unit, as this column would convert it. */
  public double toKev(double written) {
    return energyColumn.toKev(written);
  }

  /** The unit that its title names, if any. Cells in per cent have become fractions. */
  public String headerUnit() {
    return headerUnit.isEmpty() && hasPerCent ? "fraction" : headerUnit;
  }

  /** Energies in keV, or plain numbers. */
  public double[] numbers() {
    return numbers;
  }

  public long[] times() {
    return times;
  }

  /** Indices into {@link #names}, or {@link #NO_LABEL}. */
  public int[] labels() {
    return labels;
  }

  /** The labels met so far. */
  public List<String> names() {
    return index.names();
  }

  /** The first label that was not UTF-8, and so may be in any code page; or null. */
  public @Nullable String doubtfulName() {
    return index.doubtfulName();
  }

  /** A row's value as it was understood. */
  public String show(int row) {
    return switch (kind) {
      case TIME -> Times.instant(times[row]).toString();
      case LABEL -> InputException.quote(names().get(labels[row]));
      case ENERGY -> Digits.of(numbers[row]) + (isCalibrated ? "" : " keV");
      case NUMBER -> Digits.of(numbers[row]);
    };
  }

  public String role() {
    return column.role();
  }

  /** Which column it is and how it is read. */
  public String describe() {
    return column.role()
        + ": "
        + where
        + (kind == Column.Kind.ENERGY
            ? isCalibrated ? ", to be calibrated" : ", in " + energyColumn.symbol()
            : kind == Column.Kind.TIME ? ", " + timeColumn.describe() : "");
  }

  /** Notes, for messages, that the file itself gives its times a tick and an origin, both in µs. */
  public void setFileClock(double tick, long origin) {
    timeColumn.setFileClock(tick, origin);
  }

  /** Learns how the file spells dates, from its first times, and numbers. */
  public void learn(List<String> firstTimes, NumberText.Mark fileMark) {
    mark = fileMark;
    if (dayFirst == null && kind == Column.Kind.TIME) {
      dayFirst = TimeText.dayFirstIn(firstTimes);
    }
  }

  public void reject(int row, String cause) {
    report(row, cause, false);
  }

  private void report(int row, String cause, boolean isFatal) {
    batch.report(
        row, new Batch.Problem(column.role() + " (" + where + ") " + cause, isFatal, false));
    if (kind == Column.Kind.LABEL) {
      labels[row] = NO_LABEL;
    } else if (numbers.length > 0) {
      // A row keeps only its first problem, and the array holds the last batch.
      numbers[row] = Double.NaN;
    }
  }

  public void setMissing(int row) {
    reject(row, "is empty");
  }

  public void setNumber(int row, double value) {
    if (!Double.isFinite(value)) {
      reject(row, "is " + value + ", not a finite number");
    } else if (kind == Column.Kind.TIME) {
      setCounted(row, timeColumn.fromNumber(value), value);
    } else if (kind == Column.Kind.LABEL) {
      labels[row] = index.of(Digits.of(value, 17));
    } else {
      numbers[row] = energyColumn.toKev(value);
    }
  }

  public void setInteger(int row, long value) {
    if (kind == Column.Kind.TIME) {
      setCounted(row, timeColumn.fromInteger(value), (double) value);
    } else if (kind == Column.Kind.LABEL) {
      labels[row] = index.of(Long.toString(value));
    } else {
      setNumber(row, (double) value);
    }
  }

  public void setFlag(int row, boolean value) {
    setText(row, Boolean.toString(value));
  }

  private void setCounted(int row, long time, double number) {
    String doubt = timeColumn.doubtAboutNumbers();
    if (doubt != null) {
      report(row, doubt, true);
    } else if (timeColumn.isPlausible(time)) {
      times[row] = time;
    } else {
      reject(row, timeColumn.explain(time) + timeColumn.likelyUnit(number));
    }
  }

  public void setTime(int row, long time) {
    if (kind != Column.Kind.TIME) {
      report(row, "holds times", true);
    } else if (timeColumn.isPlausible(time)) {
      times[row] = time;
    } else {
      reject(row, timeColumn.explain(time));
    }
  }

  /** A time is that long after the origin. Any other column takes the number as it is stored. */
  public void setDuration(int row, long micros, double stored) {
    if (kind != Column.Kind.TIME) {
      setNumber(row, stored);
    } else if (timeOrigin == null) {
      report(row, "holds durations; set time_origin to what they count from", true);
    } else {
      setTime(row, timeOrigin + micros);
    }
  }

  /** Checks and converts rows that a reader has put straight into {@link #numbers}. */
  public void finishNumbers(int from, int to) {
    boolean isKev = energyColumn.isKev();
    for (int row = from; row < to; row++) {
      if (!isKev || !Double.isFinite(numbers[row])) {
        setNumber(row, numbers[row]);
      }
    }
  }

  /** Checks rows that a reader has put straight into {@link #times}. */
  public void finishTimes(int from, int to) {
    for (int row = from; row < to; row++) {
      if (!timeColumn.isPlausible(times[row])) {
        setTime(row, times[row]);
      }
    }
  }

  /** From trimmed bytes, with fast ways for the usual spellings. */
  public void setText(int row, byte[] bytes, int from, int to) {
    if (kind == Column.Kind.LABEL && to > from && !(to - from > 1 && bytes[from + 1] == '=')) {
      labels[row] = index.of(bytes, from, to);
      return;
    }
    if (kind == Column.Kind.TIME) {
      long time = iso.parseIso(bytes, from, to);
      if (time != TimeText.INVALID) {
        setTime(row, time);
        return;
      }
    }
    // A time of more than 15 digits may be a count of ns, which a double would round.
    boolean plain =
        mark != NumberText.Mark.COMMA
            && (kind != Column.Kind.TIME || isShortOrFractional(bytes, from, to));
    double value = plain ? NumberText.parsePlain(bytes, from, to) : Double.NaN;
    if (Double.isNaN(value)) {
      setText(row, Texts.decode(bytes, from, to));
    } else {
      setNumber(row, value);
    }
  }

  private static boolean isShortOrFractional(byte[] bytes, int from, int to) {
    boolean fractional = false;
    for (int at = from + 1; at < to; at++) {
      if (bytes[at] == ':' || bytes[at] == '/' || bytes[at] == '-') {
        return false;
      }
      fractional |= bytes[at] == '.';
    }
    return fractional || to - from <= 15;
  }

  public void setText(int row, String cell) {
    String text = cell.replace('\u00a0', ' ').strip();
    if (text.isEmpty()) {
      setMissing(row);
    } else if (text.equals(UNCALCULATED)) {
      report(
          row,
          "is a formula that was never calculated; open the workbook in a spreadsheet program and"
              + " save it",
          true);
    } else if (kind == Column.Kind.LABEL) {
      labels[row] = index.of(text);
    } else if (NumberText.isAmbiguous(text, mark)) {
      report(
          row,
          "is "
              + InputException.quote(text)
              + ", whose mark may be a decimal one or group thousands; write it with a decimal"
              + " point and no grouping",
          true);
    } else if (kind == Column.Kind.TIME
        && text.length() < 20
        && text.chars().allMatch(c -> c >= '0' && c <= '9')
        && text.compareTo("9") < 0) {
      setInteger(row, Long.parseLong(text));
    } else {
      setSpelledOut(row, text);
    }
  }

  private void setSpelledOut(int row, String text) {
    boolean isPerCent = kind == Column.Kind.NUMBER && text.endsWith("%");
    double value =
        NumberText.parse(isPerCent ? text.substring(0, text.length() - 1).strip() : text);
    double days = kind == Column.Kind.ENERGY ? Double.NaN : TimeText.days(text);
    if (!Double.isNaN(value)) {
      hasPerCent |= isPerCent;
      setNumber(row, isPerCent && !Heading.isPerCent(headerUnit) ? value / 100 : value);
    } else if (!Double.isNaN(days)) {
      setDuration(row, Math.round(days * (double) Times.DAY), days);
    } else if (kind == Column.Kind.TIME) {
      long time = TimeText.parse(text, dayFirst);
      if (time == TimeText.AMBIGUOUS) {
        report(
            row,
            "is "
                + InputException.quote(text)
                + ", which is ambiguous: day or month first? Set date_order: dmy or mdy",
            true);
      } else if (time == TimeText.INVALID) {
        reject(
            row, "is " + InputException.quote(text) + ", not a time such as 2020-03-04T05:06:07Z");
      } else {
        setTime(row, time);
      }
    } else if (kind == Column.Kind.NUMBER && text.matches("(?i)true|false|yes|no|t|f")) {
      numbers[row] = text.matches("(?i)true|yes|t") ? 1 : 0;
    } else {
      reject(row, "is " + InputException.quote(text) + ", not a number");
    }
  }

  private InputException tooManyLabels() {
    return InputException.in(
        file,
        where
            + " holds more than "
            + MAX_LABELS
            + " different names; is it really the "
            + column.role()
            + "?");
  }
}
