package org.wimpscope.jobs.io;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.Collection;
import java.util.Map;

/**
 * Text from a file's bytes, names as they are compared, and text in binary records: a length in
 * bytes, then UTF-8.
 */
public final class Texts {
  private static final Charset WINDOWS = Charset.forName("windows-1252");

  private Texts() {}

  /** UTF-8 if it is valid as that, else the Western Windows code page. */
  public static String decode(byte[] bytes, int from, int to) {
    String text = new String(bytes, from, to - from, StandardCharsets.UTF_8);
    return text.indexOf('\ufffd') < 0 ? text : new String(bytes, from, to - from, WINDOWS);
  }

  public static String decode(byte[] bytes) {
    return decode(bytes, 0, bytes.length);
  }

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

  public static void writeAll(Collection<String> texts, DataOutput out) throws IOException {
    out.writeInt(texts.size());
    for (String text : texts) {
      write(text, out);
    }
  }

  public static void readAll(DataInput in, Collection<String> into) throws IOException {
    for (int left = in.readInt(); left > 0; left--) {
      into.add(read(in));
    }
  }
}
