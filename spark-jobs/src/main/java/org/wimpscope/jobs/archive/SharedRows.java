package org.wimpscope.jobs.archive;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.tables.Calibration;
import org.wimpscope.jobs.study.tables.Cut;
import org.wimpscope.jobs.table.Column;

/** Finds detectors that take the same events, which would then count twice. */
public final class SharedRows {
  /** Fewer events may well be equal by chance. */
  private static final int FEW = 3;

  private SharedRows() {}

  /** The first such pair in words. The paths are those of {@link ArchivePlan#paths}. */
  public static Optional<String> find(
      ArchiveTally tally, List<String> paths, List<DetectorSpec> detectors) {
    Map<String, Map<Integer, FilePrints.Print>> prints = tally.prints.withEvents();
    Map<Integer, Map<DetectorSpec, FilePrints.Print>> byFile = new TreeMap<>();
    Map<List<Long>, String> contents = new HashMap<>();
    for (DetectorSpec detector : detectors) {
      for (Map.Entry<Integer, FilePrints.Print> file :
          prints.getOrDefault(detector.name(), Map.of()).entrySet()) {
        FilePrints.Print print = file.getValue();
        byFile.computeIfAbsent(file.getKey(), key -> new IdentityHashMap<>()).put(detector, print);
        Fingerprint exact = print.fingerprint();
        String twin =
            exact == null || print.events() < FEW
                ? null
                : contents.putIfAbsent(List.of(print.events(), exact.sum()), detector.name());
        if (twin != null && !twin.equals(detector.name())) {
          return Optional.of(words(twin, detector.name(), paths.get(file.getKey())));
        }
      }
    }
    Set<List<String>> apart = new HashSet<>();
    for (Map.Entry<Integer, Map<DetectorSpec, FilePrints.Print>> file : byFile.entrySet()) {
      Map<DetectorSpec, FilePrints.Print> own = file.getValue();
      List<DetectorSpec> takers =
          own.size() < 2 ? List.of() : detectors.stream().filter(own::containsKey).toList();
      for (DetectorSpec first : takers) {
        FilePrints.Print all = requireNonNull(own.get(first));
        for (DetectorSpec second : all.takesAll() ? takers : List.<DetectorSpec>of()) {
          if (!first.name().equals(second.name())
              && meet(all.span(), requireNonNull(own.get(second)).span())
              && apart.add(List.of(first.name(), second.name()))
              && overlap(first, second)) {
            return Optional.of(words(first.name(), second.name(), paths.get(file.getKey())));
          }
        }
      }
    }
    return Optional.empty();
  }

  private static String words(String first, String second, String path) {
    return "the detectors "
        + InputException.quote(first)
        + " and "
        + InputException.quote(second)
        + " take the same events, as from "
        + Storage.display(path);
  }

  /** Events without times have an empty span. */
  private static boolean meet(Span a, Span b) {
    return a.isEmpty() || b.isEmpty() || (a.first() <= b.last() && b.first() <= a.last());
  }

  /** True if a row of one file could pass both selections. */
  public static boolean overlap(DetectorSpec a, DetectorSpec b) {

    return Objects.equals(a.layout().conventions().dataset(), b.layout().conventions().dataset())
        && recordAlike(a, b)
        && meet(a.timeRange(), b.timeRange())
        && !haveOpposedCuts(a, b)
        && areLiveTogether(
            a.setup().detector().exposure().liveTime(), b.setup().detector().exposure().liveTime());
  }

  private static boolean recordAlike(DetectorSpec a, DetectorSpec b) {
    Observables one = a.setup().detector().response().observables();
    Observables other = b.setup().detector().response().observables();
    if (one == null && other == null) {
      return !areTwoColumns(a.layout().energy(), b.layout().energy()) && meet(inFile(a), inFile(b));
    }
    if (one == null || other == null) {
      return true;
    }
    // Whether their ranges meet, for each observable that both have.
    List<Boolean> common = new ArrayList<>();
    for (Observables.Axis x : one.axes()) {
      for (Observables.Axis y : other.axes()) {
        if (Objects.equals(columnOf(a, x), columnOf(b, y))) {
          common.add(
              meet(
                  new Interval(x.edges()[0], x.edges()[x.bins()]),
                  new Interval(y.edges()[0], y.edges()[y.bins()])));
        }
      }
    }
    return !common.isEmpty() && !common.contains(false);
  }

  private static Column.@Nullable Choice columnOf(DetectorSpec spec, Observables.Axis axis) {
    return Stream.concat(Stream.of(spec.layout().energy()), spec.layout().cuts().stream())
        .filter(column -> column.role().equals(axis.name()))
        .findFirst()
        .orElseThrow()
        .chosen();
  }

  private static boolean meet(Interval a, Interval b) {
    return a.low() < b.high() && b.low() < a.high();
  }

  /** One that is found by its title may be the one that is named. */
  private static boolean areTwoColumns(Column a, Column b) {
    Column.Choice one = a.chosen();
    Column.Choice other = b.chosen();
    if (one == null || other == null) {
      Column.Choice named = one == null ? other : one;
      return named != null
          && named.position() == 0
          && a.aliases().stream().noneMatch(named.name()::equalsIgnoreCase);
    }
    return !one.name().equalsIgnoreCase(other.name()) || one.position() != other.position();
  }

  /** The energies that a detector takes, in its files' own unit. */
  private static Interval inFile(DetectorSpec spec) {
    Detector detector = spec.setup().detector();
    Calibration calibration = spec.calibration();
    DoubleUnaryOperator back =
        calibration == null
            ? kev -> kev
            : new Curve(calibration.table().y(), calibration.table().x())::extended;
    return new Interval(back.applyAsDouble(detector.low()), back.applyAsDouble(detector.high()));
  }

  private static boolean haveOpposedCuts(DetectorSpec a, DetectorSpec b) {
    for (int i = 0; i < a.cuts().size(); i++) {
      for (int j = 0; j < b.cuts().size(); j++) {
        if (Objects.equals(a.layout().cuts().get(i).chosen(), b.layout().cuts().get(j).chosen())
            && areOpposed(a.cuts().get(i), b.cuts().get(j))) {
          return true;
        }
      }
    }
    return false;
  }

  private static boolean areOpposed(Cut a, Cut b) {
    if (a instanceof Cut.Range one && b instanceof Cut.Range other) {
      return one.high() <= other.low() || other.high() <= one.low();
    }
    return keepsNoneOf(a, b) || keepsNoneOf(b, a);
  }

  /** True if one cut keeps a list of values, and the other none of them. */
  private static boolean keepsNoneOf(Cut cut, Cut listing) {
    if (cut instanceof Cut.Text own && listing instanceof Cut.Text other) {
      return other.keepsThem() && other.values().stream().noneMatch(own::passes);
    }
    boolean isList =
        listing instanceof Cut.Numbers other
            ? other.keepsThem()
            : listing instanceof Cut.Range range && range.high() == Math.nextUp(range.low());
    return isList
        && cut instanceof Cut.Numeric own
        && FloatEdges.of(listing).noneMatch(own::passes);
  }

  private static boolean areLiveTogether(@Nullable LiveTime a, @Nullable LiveTime b) {
    return a == null
        || b == null
        || a.periods().stream()
            .anyMatch(each -> !b.within(each.start(), each.end()).periods().isEmpty());
  }
}
