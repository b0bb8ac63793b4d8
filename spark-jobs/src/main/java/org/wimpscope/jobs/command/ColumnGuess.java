package org.wimpscope.jobs.command;

import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.Column;

/**
 * Tells the time and the energy from the numbers in a table. Places count from 1, and 0 is none.
 */
final class ColumnGuess {
  private static final Pattern COUNTER =
      Pattern.compile(
          "(?i)(.*[^a-z])?(index|idx|row|run|entry|event|evt|trigger|id|number|no|nr|unnamed)(id|no|num(ber)?)?([^a-z].*)?");

  /** What was seen of one column. */
  private static final class Seen {
    boolean falls;
    boolean hasFractions;
    long numbers;
    long dates;
    long smallSteps;
    double last = Double.NaN;

    /** As a row index or a run number does. */
    boolean counts() {
      return !hasFractions && 2 * smallSteps >= numbers - 1;
    }

    /** Since 1970 in s, ms, µs or ns, these are the years 2001 to 2033. */
    boolean isEpoch() {
      return DoubleStream.of(1e9, 1e12, 1e15, 1e18)
          .anyMatch(least -> last > least && last < 2 * least);
    }
  }

  private final List<String> titles;
  private final List<Seen> seen;

  ColumnGuess(List<String> titles) {
    this.titles = titles;
    seen = Stream.generate(Seen::new).limit(titles.size()).toList();
  }

  /** Each column as numbers, and then each as times. */
  List<Column> columns() {
    return Stream.of(Column.Kind.NUMBER, Column.Kind.TIME)
        .flatMap(
            kind ->
                IntStream.rangeClosed(1, titles.size())
                    .mapToObj(
                        i ->
                            Column.of("column", kind, Column.Need.REQUIRED)
                                .choose(new Column.Choice("", i))))
        .toList();
  }

  void see(Batch batch) {
    for (int c = 0; c < seen.size(); c++) {
      Seen own = seen.get(c);
      for (int row = 0; row < batch.rows(); row++) {
        double value = batch.column(c).numbers()[row];
        if (Double.isNaN(value)) {
          own.dates += batch.column(seen.size() + c).times()[row] != 0 ? 1 : 0;
        } else {
          own.numbers++;
          own.falls |= value < own.last;
          own.hasFractions |= value != Math.rint(value);
          own.smallSteps += Math.abs(value - own.last) <= 1 ? 1 : 0;
          own.last = value;
        }
      }
    }
  }

  private int first(Predicate<Seen> test) {
    return 1
        + IntStream.range(0, seen.size())
            .filter(c -> !COUNTER.matcher(titles.get(c)).matches() && test.test(seen.get(c)))
            .findFirst()
            .orElse(-1);
  }

  /** Dates; else numbers that only rise, and are no whole ones that could count something. */
  int time() {
    int clear = first(each -> each.dates > each.numbers || (each.isEpoch() && !each.falls));
    boolean hasEnergyBeside =
        seen.stream().filter(each -> each.hasFractions || each.falls).count() > 1;
    return clear > 0 || !hasEnergyBeside ? clear : first(each -> !each.falls && each.hasFractions);
  }

  /** Whole numbers that rise, but not as a counter does. */
  int doubtfulTime() {
    int found = first(each -> !each.falls && each.numbers > 0 && !each.counts());
    return found == energy() ? 0 : found;
  }

  int energy() {
    Seen time = time() > 0 ? seen.get(time() - 1) : null;
    return Stream.<Predicate<Seen>>of(
            each -> each.falls && each.hasFractions,
            each -> each.falls && !each.counts(),
            each -> each.hasFractions,
            each -> !each.counts(),
            each -> true)
        .mapToInt(test -> first(each -> !each.equals(time) && each.numbers > 0 && test.test(each)))
        .filter(place -> place > 0)
        .findFirst()
        .orElse(titles.size());
  }
}
