package org.wimpscope.jobs.io;

import java.util.Collection;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The choice of one tree, group, sheet or entry among those of a file. */
public final class Choices {
  private static final int LISTED = 20;

  private Choices() {}

  /** The one that is named, or else the only one. `kind` is a word such as "sheet". */
  public static String one(
      String file, String kind, Collection<String> names, @Nullable String wanted) {
    if (wanted == null ? names.size() == 1 : names.contains(wanted)) {
      return wanted == null ? names.iterator().next() : wanted;
    }
    String listed =
        names.stream().limit(LISTED).map(InputException::quote).collect(Collectors.joining(", "))
            + (names.size() > LISTED ? " and more" : "");
    throw InputException.in(
        file,
        names.isEmpty()
            ? "holds no " + kind
            : (wanted == null
                    ? "holds more than one " + kind
                    : "has no " + kind + " " + InputException.quote(wanted))
                + "; set `dataset` to one of "
                + listed);
  }
}
