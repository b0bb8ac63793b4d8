package org.wimpscope.engine.model;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.math.Curve;

/** A detector's tables against the recorded energy, for checks of their units. */
public final class RecordedTables {
  private RecordedTables() {}

  /** Those that hold for all its elements: of the efficiency, and of backgrounds. */
  public static List<Curve> of(Detector detector) {
    Response response = detector.response();
    return Stream.concat(
            response.recordedEfficiency().factors().stream()
                .filter(each -> each.element() == null)
                .map(Efficiency.Factor::curve),
            response.backgrounds().stream()
                .flatMap(
                    each ->
                        each.shape() instanceof Background.Rate rate
                            ? Stream.of(rate.curve())
                            : Stream.empty()))
        .toList();
  }

  /** The efficiency of the best element at some keV, over its highest at any energy. */
  public static DoubleUnaryOperator shareOfPeak(Detector detector) {
    Efficiency efficiency = detector.response().recordedEfficiency();
    List<String> elements = List.copyOf(detector.target().elements());
    DoubleUnaryOperator best =
        energy ->
            elements.stream()
                .mapToDouble(element -> efficiency.at(element, energy))
                .max()
                .orElseThrow();
    double peak =
        DoubleStream.concat(
                efficiency.factors().stream()
                    .flatMapToDouble(each -> Arrays.stream(each.curve().x())),
                efficiency.turnOns().stream().mapToDouble(each -> each.middle() + 5 * each.width()))
            .map(best)
            .max()
            .orElse(1);
    return efficiency.isPerfect()
        ? energy -> 1
        : energy -> peak > 0 ? best.applyAsDouble(energy) / peak : 0;
  }
}
