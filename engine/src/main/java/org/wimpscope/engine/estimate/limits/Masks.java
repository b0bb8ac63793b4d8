package org.wimpscope.engine.estimate.limits;

import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.wimpscope.engine.fit.Profile;

/**
 * Where stated backgrounds do not fit. A narrow excess, as from a forgotten line, is masked: its
 * bins are merged, and get a free background. A limit then loses only what those bins are worth.
 *
 * @param bins by the name of each detector that misfits; empty if no mask makes the rest fit
 */
public record Masks(Map<String, BitSet> bins) {
  public static final Masks NONE = new Masks(Map.of());

  /** A background that needs more masks, or over more than this share of its bins, is not known. */
  private static final int MOST = 3;

  private static final double WIDEST = 0.5;

  /** For some detectors that misfit, from each one's counts in its cells. */
  public static Masks find(
      List<SearchedDetector> misfits, Function<SearchedDetector, double[]> cells) {
    Map<String, BitSet> bins = new HashMap<>();
    misfits.forEach(
        each -> bins.put(each.name(), Profile.orElse(() -> find(each, cells), new BitSet())));
    return new Masks(bins);
  }

  /** For detectors whose backgrounds count as unknown. */
  public static Masks unknown(List<String> names) {
    return new Masks(names.stream().collect(Collectors.toMap(name -> name, name -> new BitSet())));
  }

  private static BitSet find(
      SearchedDetector detector, Function<SearchedDetector, double[]> cells) {
    BitSet masked = new BitSet();
    int size = detector.bins().size();
    for (int masks = 0; masks <= MOST && masked.cardinality() <= WIDEST * size; masks++) {
      List<SearchedDetector> alone = List.of(detector.masked(masked));
      BestModel best = RegionScan.rough(alone, cells).bestModel(alone);
      if (best.misfits().isEmpty()) {
        return masked;
      }
      int[] edges = edges(masked, size);
      int[] excess = best.largestExcess();
      masked.set(edges[excess[0]], edges[excess[1]]);
    }
    return new BitSet();
  }

  /** Of so many bins, the edges that no mask takes in. */
  static int[] edges(BitSet masked, int size) {
    return IntStream.rangeClosed(0, size)
        .filter(i -> i == 0 || !(masked.get(i - 1) && masked.get(i)))
        .toArray();
  }

  /** True if a detector misfits, but not outside its masks. */
  public boolean mends(String detector) {
    return !bins.getOrDefault(detector, new BitSet()).isEmpty();
  }

  /** A detector's masks in words. */
  public String where(SearchedDetector detector) {
    BitSet masked = bins.getOrDefault(detector.name(), new BitSet());
    return masked.stream()
        .filter(bin -> bin == 0 || !masked.get(bin - 1))
        .mapToObj(bin -> detector.bins().where(bin, masked.nextClearBit(bin), 3))
        .collect(Collectors.joining(", and "));
  }

  /** Empty if its background counts as unknown. */
  Optional<SearchedDetector> applyTo(SearchedDetector detector) {
    BitSet masked = bins.get(detector.name());
    return masked == null
        ? Optional.of(detector)
        : masked.isEmpty() ? Optional.empty() : Optional.of(detector.masked(masked));
  }
}
