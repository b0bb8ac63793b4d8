package org.wimpscope.jobs.io;

import static java.util.Objects.requireNonNullElse;

/** A file could not be written. The message is complete: no stack trace is shown with it. */
public final class OutputException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** The action is such as "written". */
  OutputException(String path, String action, Exception cause) {
    super(Storage.display(path) + ": cannot be " + action + ": " + reason(cause), cause);
  }

  /** Without the name of the temporary file, which the system's message starts with. */
  private static String reason(Throwable failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    return requireNonNullElse(cause.getMessage(), cause.toString())
        .lines()
        .findFirst()
        .orElse("")
        .replaceFirst("^/.* \\(([^()]+)\\)$", "$1");
  }
}
