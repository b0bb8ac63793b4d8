package org.wimpscope.jobs.archive;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Collection;
import java.util.Comparator;
import org.wimpscope.jobs.format.Formats;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.io.Texts;

/**
 * A row that cannot be used.
 *
 * @param partStart where the part starts from which a text file's lines are counted; −1 for a
 *     format that has rows, not lines
 */
public record BadRow(String file, long partStart, long place, String cause) {
  /** How many bad rows are listed. */
  public static final int LISTED = 10;

  static final Comparator<BadRow> IN_FILE_ORDER =
      Comparator.comparing(BadRow::file)
          .thenComparingLong(BadRow::partStart)
          .thenComparingLong(BadRow::place)
          .thenComparing(BadRow::cause);

  /** File, line and cause. For a later part of a text file this reads the parts before it. */
  public String message(Storage storage) {
    String where =
        partStart < 0
            ? "row " + place
            : "line " + (place + Formats.linesBefore(storage, file, partStart));
    return Storage.display(file) + ", " + where + ": " + cause;
  }

  static void write(Collection<BadRow> rows, DataOutput out) throws IOException {
    out.writeInt(rows.size());
    for (BadRow row : rows) {
      Texts.write(row.file, out);
      out.writeLong(row.partStart);
      out.writeLong(row.place);
      Texts.write(row.cause, out);
    }
  }

  static void read(DataInput in, Collection<BadRow> into) throws IOException {
    for (int left = in.readInt(); left > 0; left--) {
      into.add(new BadRow(Texts.read(in), in.readLong(), in.readLong(), Texts.read(in)));
    }
  }
}
