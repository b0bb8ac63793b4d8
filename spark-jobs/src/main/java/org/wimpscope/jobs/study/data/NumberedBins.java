package org.wimpscope.jobs.study.data;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.jobs.io.InputException;

/**
 * The order of a table's bins, where their names number them. A program that sorts names puts
 * bin_10 before bin_2.
 */
public final class NumberedBins {
  /** Some write 0p5 for 0.5. A hyphen after a letter or a digit is no sign. */
  private static final Pattern NUMBER =
      Pattern.compile("((?<![\\p{L}\\d])-)?\\d+([.p]\\d+)?([eE][-+]\\d+)?");

  private NumberedBins() {}

  /**
   * For each bin of the grid, the place of its name from 0. Names that were sorted as texts are put
   * in the order of their numbers; any other disorder is refused, since it may be the names' fault.
   */
  public static int[] places(String file, List<String> names, Observables grid) {
    int[] asWritten = IntStream.range(0, names.size()).toArray();
    if (names.stream().map(name -> NUMBER.matcher(name).replaceAll("#")).distinct().count() != 1) {
      return asWritten;
    }
    double[][] numbers = varyingNumbers(names);
    int[] byNumber = sorted(names.size(), Comparator.comparing(i -> numbers[i], Arrays::compare));
    if (Arrays.equals(byNumber, asWritten) || !tellOrder(numbers, byNumber, names.get(0), grid)) {
      return asWritten;
    }
    if (Arrays.equals(asWritten, sorted(names.size(), Comparator.comparing(names::get)))) {
      return byNumber;
    }
    int first = IntStream.range(0, names.size()).filter(i -> byNumber[i] != i).min().orElseThrow();
    throw InputException.in(
        file,
        "the bin "
            + InputException.quote(names.get(first))
            + " stands before "
            + InputException.quote(names.get(byNumber[first]))
            + "; put the bins in the order of `observables`, with the last running fastest, and"
            + " number them in that order");
  }

  /** The rest of a description. */
  public static String remark(int[] places) {
    return IntStream.range(0, places.length).allMatch(i -> places[i] == i)
        ? ""
        : ", taken in the order of their numbers";
  }

  private static int[] sorted(int count, Comparator<Integer> order) {
    return IntStream.range(0, count).boxed().sorted(order).mapToInt(i -> i).toArray();
  }

  /** By name; without the 1 of s1_bin_7, which all have. */
  private static double[][] varyingNumbers(List<String> names) {
    double[][] all =
        names.stream()
            .map(
                name ->
                    NUMBER
                        .matcher(name)
                        .results()
                        .mapToDouble(each -> Double.parseDouble(each.group().replace('p', '.')))
                        .toArray())
            .toArray(double[][]::new);
    int[] varying = IntStream.range(0, all[0].length).filter(n -> distinct(all, n) > 1).toArray();
    return Arrays.stream(all)
        .map(row -> Arrays.stream(varying).mapToDouble(n -> row[n]).toArray())
        .toArray(double[][]::new);
  }

  private static long distinct(double[][] numbers, int place) {
    return Arrays.stream(numbers).mapToDouble(row -> row[place]).distinct().count();
  }

  /** True for one number a bin, for both of its edges, and for a number on each axis. */
  private static boolean tellOrder(double[][] numbers, int[] order, String name, Observables grid) {
    int count = numbers[0].length;
    List<Observables.Axis> axes = grid.axes().stream().filter(axis -> axis.bins() > 1).toList();
    boolean areEdges =
        count == 2
            && IntStream.range(1, order.length)
                .allMatch(i -> numbers[order[i]][0] == numbers[order[i - 1]][1]);
    boolean areOfAxes =
        count == axes.size()
            && IntStream.range(0, count).allMatch(a -> distinct(numbers, a) == axes.get(a).bins())
            && !name.startsWith(axes.get(count - 1).name());
    return areEdges || areOfAxes || (count == 1 && distinct(numbers, 0) == numbers.length);
  }
}
