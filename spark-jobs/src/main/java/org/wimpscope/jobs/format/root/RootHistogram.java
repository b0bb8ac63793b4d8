package org.wimpscope.jobs.format.root;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.format.packed.CellType;
import org.wimpscope.jobs.format.packed.PackedColumn;
import org.wimpscope.jobs.format.packed.PackedFormat;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.table.Arithmetic;
import org.wimpscope.jobs.table.Heading;
import org.wimpscope.jobs.table.RateUnit;
import org.wimpscope.jobs.table.ScaledUnit;

/**
 * A TH1, TH2 or TH3.
 *
 * @param titles of all three axes; the one after the last of its own is that of the contents
 * @param cells with a bin below and above each axis, and the first axis running fastest
 * @param variances the sums of squared weights in those; empty if none were kept
 */
record RootHistogram(
    List<String> titles, List<double[]> edges, double[] cells, double[] variances) {
  static final String TYPES = "TH[123][CSILFD]";

  private static final Map<Character, Integer> SIZES =
      Map.of('C', 1, 'S', 2, 'I', 4, 'L', 8, 'F', 4, 'D', 8);

  private static final Pattern PER_BIN =
      Pattern.compile("(?i)([\\w ]*)(?:/|per)[ (\\[]*(?:[\\d.]+ *(\\w*)|bin)[ )\\]]*");

  static RootHistogram read(Cursor at, String type) {
    int axes = type.charAt(2) - '0';
    at.enter();
    Cursor.Frame base = at.enter();
    if (axes > 1) {
      at.enter();
    }
    // Its name, and its styles of line, fill and marker.
    IntStream.range(0, 4).forEach(i -> at.skipObject());
    int count = at.bytes.getInt();
    List<String> titles = new ArrayList<>();
    List<double[]> edges = new ArrayList<>();
    for (int axis = 0; axis < 3; axis++) {
      Cursor.Frame frame = at.enter();
      titles.add(at.named().title());
      at.skipObject();
      if (axis < axes) {
        edges.add(edges(at));
      }
      at.leave(frame);
    }
    // The shape of its bars, eight sums and limits, and its contours.
    at.skip(2 * 2 + 8 * 8);
    at.values(at.bytes.getInt(), CellType.DOUBLE);
    double[] variances = at.values(at.bytes.getInt(), CellType.DOUBLE);
    refuseBuffered(at, base);
    at.leave(base);
    char letter = type.charAt(3);
    CellType.Kind kind =
        letter == 'F' || letter == 'D' ? CellType.Kind.FLOAT : CellType.Kind.SIGNED;
    double[] cells =
        at.values(
            at.bytes.getInt(),
            requireNonNull(
                CellType.of(kind, requireNonNull(SIZES.get(letter)), ByteOrder.BIG_ENDIAN)));
    Checks.require(
        cells.length == count
            && count
                == edges.stream().mapToLong(each -> each.length + 1L).reduce(1, Math::multiplyExact)
            && (variances.length == 0 || variances.length == count),
        "a histogram does not fit its axes");
    return new RootHistogram(titles, edges, cells, variances);
  }

  /** A buffer starts with the number of its entries, which is negative once they are binned. */
  private static void refuseBuffered(Cursor at, Cursor.Frame base) {
    // Its drawing option, and its functions.
    at.text();
    at.skipObject();
    boolean hasBuffer =
        at.bytes.position() < base.end() && at.bytes.getInt() > 0 && at.bytes.get() != 0;
    double waiting = hasBuffer ? at.bytes.getDouble() : 0;
    if (waiting > 0) {
      throw new Refusal(
          "holds a histogram with "
              + Digits.of(waiting)
              + " entries that are still in its buffer, and in no bin; call BufferEmpty(1) before"
              + " writing it");
    }
  }

  private static double[] edges(Cursor at) {
    int bins = at.bytes.getInt();
    double low = at.bytes.getDouble();
    double high = at.bytes.getDouble();
    double[] listed = at.values(at.bytes.getInt(), CellType.DOUBLE);
    Checks.require(bins > 0 && bins < at.bytes.remaining(), "an axis has too many bins");
    return listed.length > 0
        ? listed
        : Vectors.tabulate(bins + 1, i -> low + (high - low) * i / bins);
  }

  /** With the last axis running fastest. */
  double[] inside(double[] all) {
    return Vectors.tabulate(
        edges.stream().mapToInt(each -> each.length - 1).reduce(1, Math::multiplyExact),
        cell -> {
          int index = 0;
          for (int axis = edges.size() - 1, rest = cell; axis >= 0; axis--) {
            int bins = edges.get(axis).length - 1;
            index = index * (bins + 2) + rest % bins + 1;
            rest /= bins;
          }
          return all[index];
        });
  }

  /** The rest of a description, if it holds anything beyond its axes. */
  String outside() {
    double rest = Vectors.sum(cells) - Vectors.sum(inside(cells));
    return Math.abs(rest) > 1e-9 * Math.abs(Vectors.sum(cells))
        ? ", without the " + Digits.of(rest) + " beyond its axes"
        : "";
  }

  /**
   * Writers fill the variances with the contents where they know none, so equal ones say nothing.
   */
  boolean isWeighted() {
    return variances.length > 0 && !Arrays.equals(variances, cells);
  }

  /** Of a TH1: its bins, and their errors if those are not the roots of the contents. */
  PackedFormat.Table table(String format) {
    List<PackedColumn> columns =
        new ArrayList<>(
            PackedColumn.ofBins(plain(titles.get(0)), edges.get(0), contentTitle(), inside(cells)));
    if (isWeighted()) {
      columns.add(
          PackedColumn.of("error", Arrays.stream(inside(variances)).map(Math::sqrt).toArray()));
    }
    return new PackedFormat.Table(format + outside(), columns);
  }

  /** "Events / 0.5 keV" is how a count in bins of that width is labelled. */
  private String contentTitle() {
    String title = plain(titles.get(1));
    String unit = Heading.of(title).wholeUnit();
    RateUnit whole = RateUnit.parse(title);
    Matcher perBin = PER_BIN.matcher(title);
    if (perBin.matches() && Heading.of(perBin.group(1)).arithmetic() == Arithmetic.NONE) {
      RateUnit width = RateUnit.parse(requireNonNullElse(perBin.group(2), ""));
      if (width == null || (width.kg() == null && width.days() == null)) {
        return "count";
      }
    }
    return whole != null && !whole.isCount()
        ? "count [" + title + "]"
        : unit.isEmpty() ? "count" : "count [" + unit + "]";
  }

  /** Without ROOT's marks for indices and symbols. The mark of a power stays. */
  static String plain(String title) {
    return ScaledUnit.plain(title).replaceAll("\\^(?![-+\\d(])", "");
  }
}
