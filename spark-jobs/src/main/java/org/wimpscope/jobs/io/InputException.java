package org.wimpscope.jobs.io;

import static java.util.Objects.requireNonNullElse;

import java.io.EOFException;
import java.io.FileNotFoundException;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.ChecksumException;

/** The user's input is at fault. The message is complete: no stack trace is shown with it. */
public final class InputException extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int MAX_QUOTED = 60;

  /** In place of a line, for a value that was set on the command line. */
  public static final int SET_BY_OPTION = -2;

  public InputException(String message) {
    super(message);
  }

  public InputException(String message, Throwable cause) {
    super(message, cause);
  }

  public static InputException in(String file, String cause) {
    return new InputException(Storage.display(file) + ": " + cause);
  }

  public static InputException at(String file, long line, String cause) {
    return new InputException(
        Storage.display(file)
            + (line == SET_BY_OPTION ? ", --set" : ", line " + line)
            + ": "
            + cause);
  }

  /** A failure to open or decode a file. */
  public static InputException unreadable(String file, Throwable cause) {
    if (ExceptionUtils.indexOfType(cause, ChecksumException.class) >= 0) {
      return new InputException(
          Storage.display(file)
              + ": fails its checksum, so it is damaged or was edited"
              + (file.startsWith("file:")
                  ? "; if it was edited on purpose, remove the hidden .crc file beside it"
                  : ""),
          cause);
    }
    String why =
        requireNonNullElse(
                cause.getMessage(),
                cause instanceof EOFException ? "it is cut off" : "it is damaged")
            .lines()
            .findFirst()
            .orElse("");
    boolean missing =
        cause instanceof FileNotFoundException
            && !why.contains("denied")
            && !why.contains("directory)");
    return new InputException(
        Storage.display(file) + (missing ? ": no such file" : ": cannot be read: " + why), cause);
  }

  /** A user's text in quotes, short and without control characters. */
  public static String quote(String text) {
    String shown = text.length() > MAX_QUOTED ? text.substring(0, MAX_QUOTED) + "..." : text;
    return "'" + shown.replaceAll("\\p{Cc}", "?") + "'";
  }
}
