package org.wimpscope.engine.analysis;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Migdal;

/** Gathers warnings, so that one that applies to many detectors is said once. */
public final class Warnings {
  private static final int MAX_NAMES = 6;

  private final Map<String, Set<String>> subjects = new LinkedHashMap<>();

  public void add(String text) {
    subjects.putIfAbsent(text, new LinkedHashSet<>());
  }

  public void add(String detector, String text) {
    subjects.computeIfAbsent(text, key -> new LinkedHashSet<>()).add(detector);
  }

  /** Says which of a detector's elements or isotopes an interaction leaves out. */
  public void addLeftOut(Detector detector, Interaction interaction) {
    Migdal migdal = interaction.migdal();
    for (String element : migdal == null ? List.<String>of() : detector.target().elements()) {
      if (migdal != null && !migdal.shells().containsKey(element)) {
        add(
            detector.name(),
            element + " left out of the signal, since `migdal` has no table for it");
      }
    }
    List<String> isotopes = interaction.leftOut(detector.target());
    if (!isotopes.isEmpty()) {
      add(
          detector.name(),
          String.join(", ", isotopes)
              + " left out of the spin-dependent signal, for lack of data on the spin; `spins` can"
              + " give them");
    }
  }

  /** Adds those of a piece of work that was done apart. */
  void addAll(Warnings others) {
    others.subjects.forEach(
        (text, names) ->
            subjects.computeIfAbsent(text, key -> new LinkedHashSet<>()).addAll(names));
  }

  public List<String> list() {
    List<String> lines = new ArrayList<>();
    subjects.forEach(
        (text, names) -> {
          String listed = names.stream().limit(MAX_NAMES).collect(Collectors.joining(", "));
          String more =
              names.size() > MAX_NAMES ? " and " + (names.size() - MAX_NAMES) + " more" : "";
          lines.add(names.isEmpty() ? text : listed + more + ": " + text);
        });
    return lines;
  }
}
