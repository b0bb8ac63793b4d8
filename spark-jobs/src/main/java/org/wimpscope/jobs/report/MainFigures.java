package org.wimpscope.jobs.report;

import static java.util.Objects.requireNonNullElse;

import java.awt.AWTError;
import java.awt.FontFormatException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.jobs.results.Assumptions;
import org.wimpscope.jobs.study.FigureSettings;

/** Gives the main plots their ranges and captions, and writes them into the folder of figures. */
final class MainFigures {
  static final String FOLDER = "figures";

  /** So many detectors or estimators get files; the others are drawn on the page only. */
  private static final int MAX_CHOICES = 4;

  private static final int MAX_NAME = 60;
  private static final Lazy<Outcome<PrintFont>> FONT = new Lazy<>(MainFigures::loadFont);

  private record Printed(Plot plot, List<String> headings) {}

  /** By the path of their files, without an ending. */
  private final Map<String, Printed> printed = new LinkedHashMap<>();

  MainFigures(List<Section> sections, FigureSettings settings, Assumptions assumptions) {
    Set<String> choices = new HashSet<>();
    for (Section section : sections) {
      for (Figure figure : section.figures()) {
        if (figure instanceof Plot plot
            && plot.main != null
            && !plot.isEmpty()
            && (!plot.isOnRequest || settings.ranges().containsKey(plot.main.kind()))) {
          Plot.Main main = plot.main;
          String choice = requireNonNullElse(section.choice(), "");
          plot.overrule(settings.of(main.kind()));
          plot.caption = main.shows() + Captions.assumed(main.kind(), assumptions);
          if (!choice.isEmpty() && choices.size() < MAX_CHOICES) {
            choices.add(choice);
          }
          if (settings.areWritten() && (choice.isEmpty() || choices.contains(choice))) {
            String title =
                choice.isEmpty()
                    ? plot.title
                    : StringUtils.abbreviate(choice, "…", MAX_NAME)
                        + ": "
                        + StringUtils.uncapitalize(plot.title);
            printed.put(
                freePath(main.kind().word(), choice + main.suffix()),
                new Printed(
                    plot,
                    Stream.of(title, Captions.heading(main.kind(), plot.hasErrors(), assumptions))
                        .filter(each -> !each.isEmpty())
                        .toList()));
          }
        }
      }
    }
  }

  /**
   * Names that differ only in case, or in signs that a file's name should not hold, get a number.
   */
  private String freePath(String kind, String name) {
    String safe =
        StringUtils.left(name.replaceAll("[^\\w+-]+", "-"), MAX_NAME).replaceAll("^-+|-+$", "");
    String wanted = FOLDER + "/" + kind + (safe.isEmpty() ? "" : "-" + safe);
    return Stream.concat(
            Stream.of(wanted), IntStream.iterate(2, i -> i + 1).mapToObj(i -> wanted + "-" + i))
        .filter(path -> printed.keySet().stream().noneMatch(path::equalsIgnoreCase))
        .findFirst()
        .orElseThrow();
  }

  /** Gives the files that it added. */
  List<String> addTo(OutputFolder folder, Consumer<String> warn) {
    Map<String, byte[]> files = new TreeMap<>();
    if (!printed.isEmpty() && FONT.get() instanceof Outcome.Unavailable<PrintFont> none) {
      warn.accept(none.reason());
    } else {
      for (Outcome<Map<String, byte[]>> each :
          printed.entrySet().parallelStream()
              .map(own -> print(own.getKey(), own.getValue()))
              .toList()) {
        if (each instanceof Outcome.Unavailable<Map<String, byte[]>> failed) {
          warn.accept(failed.reason());
        } else {
          files.putAll(each.get());
        }
      }
    }
    files.forEach((path, bytes) -> folder.add(path, out -> out.write(bytes)));
    return List.copyOf(files.keySet());
  }

  /** A figure that cannot be drawn must not cost the results, which are written after it. */
  private static Outcome<Map<String, byte[]>> print(String path, Printed figure) {
    PrintFont font = FONT.get().get();
    Map<String, byte[]> files = new HashMap<>();
    try {
      PrintedPlot plot = new PrintedPlot(figure.plot, figure.headings, font);
      for (PrintFormat format : PrintFormat.values()) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        format.write(plot, font, bytes);
        files.put(path + format.ending(), bytes.toByteArray());
      }
    } catch (IOException | RuntimeException failure) {
      return Outcome.unavailable(
          path + " could not be drawn: " + ExceptionUtils.getRootCauseMessage(failure));
    }
    figure.plot.file = path;
    return Outcome.of(files);
  }

  private static Outcome<PrintFont> loadFont() {
    // Java would otherwise look for a display.
    System.getProperties().putIfAbsent("java.awt.headless", "true");
    try {
      return Outcome.of(new PrintFont());
    } catch (IOException
        | FontFormatException
        | RuntimeException
        | LinkageError
        | InternalError
        | AWTError failure) {
      return Outcome.unavailable(
          "no figures were written, since this Java cannot load a font ("
              + ExceptionUtils.getRootCauseMessage(failure)
              + "); install FreeType and HarfBuzz, or set `figures: false`");
    }
  }
}
