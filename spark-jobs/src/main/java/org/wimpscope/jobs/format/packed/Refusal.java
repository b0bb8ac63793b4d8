package org.wimpscope.jobs.format.packed;

import java.io.IOException;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.wimpscope.jobs.io.InputException;

/** Something in a file is known not to be read. The message follows its name, as in "is a link". */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  public Refusal(String reason) {
    super(reason);
  }

  /** Reads some part of a file. */
  @FunctionalInterface
  public interface Reading<T> {
    T get() throws IOException;
  }

  /**
   * Parsers trust the sizes and places in a file, within {@link Blocks#limited}. So whatever else
   * goes wrong in one means damage. The subject is "it", or a part of the file.
   */
  public static <T> T guarded(String subject, Reading<T> reading) throws IOException {
    try {
      return reading.get();
    } catch (InputException e) {
      throw e;
    } catch (RuntimeException | StackOverflowError e) {
      Refusal known = ExceptionUtils.throwableOfType(e, Refusal.class);
      IOException failed = ExceptionUtils.throwableOfType(e, IOException.class);
      throw known == null && failed != null
          ? failed
          : new IOException(subject + " " + (known == null ? "is damaged" : known.getMessage()), e);
    }
  }
}
