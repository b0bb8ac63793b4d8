package org.wimpscope.jobs.archive;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.Study;

/** Finds files of one detector that hold the same events, or some of the same. */
public final class Copies {
  /** The chance of a false warning that one detector is allowed. */
  private static final double FALSE_ALARM = 1e-4;

  /** A margin on the chance of a coincidence, which is itself an estimate. */
  private static final double CAUTION = 3;

  /** Fewer energies without times may well be equal by chance. */
  private static final int FEW = 3;

  private static final int NAMED = 3;

  /** Two files, by their places in the plan. */
  private record Pair(int first, int second) {}

  private final List<String> paths;
  private final List<String> same = new ArrayList<>();
  private final List<String> overlapping = new ArrayList<>();
  private final Set<Integer> unprinted = new HashSet<>();

  /** The paths are those of {@link ArchivePlan#paths}. */
  public Copies(ArchiveTally tally, List<String> paths) {
    this.paths = paths;
    tally
        .prints
        .withEvents()
        .forEach((detector, files) -> findOverlaps(detector, withoutCopies(detector, files)));
  }

  private String describe(Pair pair, String what, String detector) {
    return Storage.display(paths.get(pair.first))
        + " and "
        + Storage.display(paths.get(pair.second))
        + " "
        + what
        + " of detector "
        + InputException.quote(detector);
  }

  /** Notes the copies, and returns the fingerprints of the other files. */
  private Map<Integer, Fingerprint> withoutCopies(
      String detector, Map<Integer, FilePrints.Print> files) {
    boolean byOutline = files.values().stream().anyMatch(print -> print.fingerprint() == null);
    Map<List<Object>, Integer> seen = new HashMap<>();
    Map<Integer, Fingerprint> others = new TreeMap<>();
    files.forEach(
        (file, print) -> {
          Fingerprint exact = print.fingerprint();
          Integer twin =
              exact == null ? null : seen.putIfAbsent(List.of(print.events(), exact.sum()), file);
          Integer alike =
              byOutline
                  ? seen.putIfAbsent(List.of(print.events(), print.outline(), print.span()), file)
                  : null;
          if (twin == null && alike != null && (exact == null || unprinted.contains(alike))) {
            twin = alike;
          }
          if (twin != null) {
            boolean isSure = print.events() >= FEW || !print.span().isEmpty();
            (isSure ? same : overlapping)
                .add(
                    describe(
                        new Pair(twin, file),
                        "hold the same " + print.events() + " event(s)",
                        detector));
          } else if (exact != null) {
            others.put(file, exact);
          }
          if (exact == null) {
            unprinted.add(file);
          }
        });
    return others;
  }

  private void findOverlaps(String detector, Map<Integer, Fingerprint> files) {
    double pairs = files.size() * (files.size() - 1.0) / 2;
    sharedHashes(files)
        .forEach(
            (pair, shared) -> {
              Fingerprint first = requireNonNull(files.get(pair.first));
              Fingerprint second = requireNonNull(files.get(pair.second));
              double byChance =
                  CAUTION
                      * Math.min(
                          first.sample().length * second.crowding(),
                          second.sample().length * first.crowding());
              if (1 - Poisson.atMost(shared - 1.0, byChance) < FALSE_ALARM / pairs) {
                overlapping.add(describe(pair, "share some events", detector));
              }
            });
  }

  /** How many hashes each file has in common with the last one before it that has them. */
  private static Map<Pair, Integer> sharedHashes(Map<Integer, Fingerprint> files) {
    long[] all =
        files.values().stream()
            .flatMapToLong(print -> Arrays.stream(print.sample()))
            .sorted()
            .toArray();
    int[] lastFile = new int[all.length];
    Arrays.fill(lastFile, -1);
    Map<Pair, Integer> shared = new LinkedHashMap<>();
    files.forEach(
        (file, print) -> {
          for (long hash : print.sample()) {
            int at = Arrays.binarySearch(all, hash);
            if (lastFile[at] >= 0) {
              shared.merge(new Pair(lastFile[at], file), 1, Integer::sum);
            }
            lastFile[at] = file;
          }
        });
    return shared;
  }

  /** The warnings that a study's choice calls for; copies stop the run unless it allows them. */
  public List<String> judge(Study.Duplicates choice) {
    if (choice == Study.Duplicates.FAIL && !same.isEmpty()) {
      throw new InputException(
          listed(same)
              + ", which would count twice. Remove the copy; `duplicates: warn` would count both");
    }
    return choice == Study.Duplicates.IGNORE
        ? List.of()
        : Stream.of(same, overlapping)
            .filter(found -> !found.isEmpty())
            .map(
                found ->
                    listed(found)
                        + ". They count twice, which makes errors too small; remove them from one"
                        + " file")
            .toList();
  }

  private static String listed(List<String> found) {
    return found.stream().limit(NAMED).collect(Collectors.joining("; "))
        + (found.size() > NAMED ? "; and " + (found.size() - NAMED) + " more such pairs" : "");
  }

  /** The number of files whose sums come from a store's entries without a fingerprint. */
  public int unprintedFiles() {
    return unprinted.size();
  }
}
