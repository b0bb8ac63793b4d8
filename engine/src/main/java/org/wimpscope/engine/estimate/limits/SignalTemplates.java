package org.wimpscope.engine.estimate.limits;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Wimp;

/** Makes the {@link SignalTemplate}s of many hypotheses at once, which is faster. */
final class SignalTemplates {
  /** At most so many spectra, or pairs of a detector and a hypothesis, are held at once. */
  private static final int MAX_SPECTRA = 4000;

  private SignalTemplates() {}

  /** By hypothesis and detector. */
  static List<List<SignalTemplate>> of(
      List<SearchedDetector> searched, List<Hypothesis> hypotheses) {
    List<List<SignalTemplate>> templates = new ArrayList<>();
    hypotheses.forEach(each -> templates.add(new ArrayList<>()));
    Map<List<Object>, double[][][]> ofLike = new HashMap<>();
    for (SearchedDetector detector : searched) {
      DetectorModel model = detector.source.model();
      List<Object> key =
          List.of(detector.systematics().key(), model.setup().interaction(), detector.halo);
      double[][][] rates = ofLike.computeIfAbsent(key, unknown -> rates(detector, hypotheses));
      Iterator<double[][]> timed = inSteps(detector, hypotheses, rates).iterator();
      for (int i = 0; i < rates.length; i++) {
        // A step of η̃ says nothing of the seasons.
        templates
            .get(i)
            .add(
                detector.time != null && hypotheses.get(i) instanceof Hypothesis.InHalo
                    ? new SignalTemplate(detector, rates[i], timed.next())
                    : new SignalTemplate(detector.inEnergy(), rates[i]));
      }
    }
    return templates;
  }

  /** For each hypothesis in the chosen halo: by shape, and bin of time and energy. */
  private static List<double[][]> inSteps(
      SearchedDetector detector, List<Hypothesis> hypotheses, double[][][] rates) {
    int[] inHalo =
        IntStream.range(0, rates.length)
            .filter(i -> hypotheses.get(i) instanceof Hypothesis.InHalo)
            .toArray();
    SearchedDetector.InTime time = detector.time;
    return time == null || inHalo.length == 0
        ? List.of()
        : Arrays.asList(
            time.model()
                .signals(
                    Arrays.stream(inHalo).mapToObj(i -> detector.wimp(hypotheses.get(i))).toList(),
                    time.seasons().speeds().get(),
                    time.seasons().cycle(),
                    Arrays.stream(inHalo).mapToObj(i -> rates[i]).toArray(double[][][]::new)));
  }

  /** By hypothesis, shape and cell. */
  private static double[][][] rates(SearchedDetector detector, List<Hypothesis> hypotheses) {
    List<Wimp> wimps = hypotheses.stream().map(detector::wimp).toList();
    List<SpeedDistribution> speeds =
        hypotheses.stream()
            .map(each -> each.speeds(detector.halo.get(), detector.density))
            .toList();
    double[][][] rates = detector.systematics().signals(wimps, speeds);
    for (int i = 0; i < rates.length; i++) {
      // A ready signal holds its own halo, and says nothing of any other.
      if (hypotheses.get(i) instanceof Hypothesis.Step && !detector.signalMasses().isEmpty()) {
        Arrays.stream(rates[i]).forEach(cells -> Arrays.fill(cells, 0));
      }
    }
    return rates;
  }

  /** Some hypotheses in batches whose spectra fit in memory together. */
  static List<List<Hypothesis>> inBatches(
      List<SearchedDetector> searched, List<Hypothesis> hypotheses) {
    int spectra =
        searched.stream()
            .collect(
                Collectors.toMap(
                    each -> each.systematics().key(),
                    each -> each.systematics().shapes(),
                    Math::max))
            .values()
            .stream()
            .mapToInt(Integer::intValue)
            .sum();
    int atOnce = Math.max(1, MAX_SPECTRA / Math.max(spectra, searched.size()));
    return IntStream.iterate(0, from -> from < hypotheses.size(), from -> from + atOnce)
        .mapToObj(from -> hypotheses.subList(from, Math.min(hypotheses.size(), from + atOnce)))
        .toList();
  }
}
