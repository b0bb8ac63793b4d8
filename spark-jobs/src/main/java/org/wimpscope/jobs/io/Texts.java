package org.wimpscope.jobs.io;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.Map;

/** Names as they are compared, and text in binary records: a length in bytes, then UTF-8. */
public final class Texts {
  private Texts() {}

  /** A name in one spelling: accents composed, and a plain space for a non-breaking one. */
  public static String canonical(String name) {
    return Normalizer.normalize(name.replace('\u00a0', ' '), Normalizer.Form.NFC);
  }

  public static void write(String text, DataOutput out) throws IOException {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  public static String read(DataInput in) throws IOException {
    byte[] bytes = new byte[in.readInt()];
    in.readFully(bytes);
    return new String(bytes, StandardCharsets.UTF_8);
  }

  public static void writeCounts(Map<String, Long> counts, DataOutput out) throws IOException {
    out.writeInt(counts.size());
    for (Map.Entry<String, Long> entry : counts.entrySet()) {
      write(entry.getKey(), out);
      out.writeLong(entry.getValue());
    }
  }

  public static void readCounts(DataInput in, Map<String, Long> into) throws IOException {
    for (int left = in.readInt(); left > 0; left--) {
      into.put(read(in), in.readLong());
    }
  }
}
