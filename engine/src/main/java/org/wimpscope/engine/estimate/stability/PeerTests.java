package org.wimpscope.engine.estimate.stability;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.commons.math3.distribution.TDistribution;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;

/**
 * Each detector against those that are stated alike. Real ones differ, so it is measured against
 * how much the others differ among themselves.
 */
final class PeerTests {
  private static final int LEAST_PEERS = 3;
  private static final int LEAST_EVENTS = 100;

  /** Like detectors may differ by this share in their rates, however many events they have. */
  private static final double IN_RATE = 0.02;

  /** And by this share of one event's scatter in a mean over their spectra. */
  private static final double IN_SPECTRUM = 0.01;

  record Finding(String detector, Stability.Quantity quantity, double sigmas) {}

  private PeerTests() {}

  static List<Finding> of(List<MonthlyCounts> all) {
    Map<List<Object>, List<MonthlyCounts>> groups = new LinkedHashMap<>();
    for (MonthlyCounts each : all) {
      Detector own = each.detector();
      if (Vectors.sum(each.counts()) >= LEAST_EVENTS && own.response().runs() == null) {
        groups
            .computeIfAbsent(
                List.of(
                    own.target().components(),
                    own.low(),
                    own.high(),
                    own.response(),
                    each.energies().length,
                    each.spectra()[0].length),
                key -> new ArrayList<>())
            .add(each);
      }
    }
    List<Finding> findings = new ArrayList<>();
    for (List<MonthlyCounts> group : groups.values()) {
      compare(
          group.stream().filter(each -> each.detector().exposure().total() != null).toList(),
          Stability.Quantity.RATE,
          PeerTests::logRate,
          findings);
      double[] energies = group.get(0).energies();
      if (energies.length > 0) {
        double[] total = new double[energies.length];
        group.forEach(each -> Vectors.addScaled(total, 1, each.spectrum()));
        EventScore place = new EventScore(Arrays.stream(energies).map(Math::sqrt).toArray(), total);
        EventScore gain = EventScore.ofGain(energies, total);
        compare(group, Stability.Quantity.SPECTRUM, each -> mean(place, each), findings);
        compare(group, Stability.Quantity.GAIN, each -> mean(gain, each), findings);
      }
    }
    return findings;
  }

  private static Measurement logRate(MonthlyCounts data) {
    double events = Vectors.sum(data.counts());
    return new Measurement(
        Math.log(events / requireNonNull(data.detector().exposure().total())),
        Math.sqrt(1 / events + IN_RATE * IN_RATE));
  }

  private static Measurement mean(EventScore score, MonthlyCounts data) {
    double events = Vectors.sum(data.counts());
    return new Measurement(
        score.sum(data.spectrum()) / events,
        score.spread * Math.sqrt(1 / events + IN_SPECTRUM * IN_SPECTRUM));
  }

  private static void compare(
      List<MonthlyCounts> group,
      Stability.Quantity quantity,
      Function<MonthlyCounts, Measurement> measure,
      List<Finding> into) {
    List<Measurement> all = group.stream().map(measure).toList();
    for (int k = 0; all.size() >= LEAST_PEERS && k < all.size(); k++) {
      List<Measurement> others = new ArrayList<>(all);
      others.remove(k);
      into.add(new Finding(group.get(k).detector().name(), quantity, sigmas(all.get(k), others)));
    }
  }

  /** Student's t, with fewer degrees of freedom the more it owes to the others' scatter. */
  private static double sigmas(Measurement own, List<Measurement> others) {
    int size = others.size();
    double mean = others.stream().mapToDouble(Measurement::value).sum() / size;
    double noise = others.stream().mapToDouble(each -> each.error() * each.error()).sum() / size;
    double excess =
        Math.max(
            0,
            others.stream().mapToDouble(each -> Math.pow(each.value() - mean, 2)).sum() / (size - 1)
                - noise);
    double variance = own.error() * own.error() + excess + (noise + excess) / size;
    if (!(variance > 0)) {
      return 0;
    }
    double t = (own.value() - mean) / Math.sqrt(variance);
    double degrees = (size - 1) * Math.pow(variance / (excess * (1 + 1.0 / size)), 2);
    double tail =
        degrees < 1e6 ? new TDistribution(null, degrees).cumulativeProbability(-Math.abs(t)) : 0;
    return tail > 0 ? Math.signum(t) * Tails.sigmasOfLog(Math.log(tail)) : t;
  }
}
