package org.wimpscope.engine.summary;

import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * A summary for each stretch of time and range of energy of some {@link WindowCuts}. Each has one
 * bin, whose sums are only the number of events and their energy. They are held as bytes, since
 * most cells of most are empty.
 */
public final class WindowSums implements Serializable {
  private static final long serialVersionUID = 1;

  /** By the start of the stretch, and by range. */
  private final TreeMap<Long, List<byte[]>> stretches = new TreeMap<>();

  boolean isEmpty() {
    return stretches.isEmpty();
  }

  void put(long start, List<Summary> byRange) {
    stretches.put(start, byRange.stream().map(WindowSums::encode).toList());
  }

  void merge(WindowSums other) {
    other.stretches.forEach(
        (start, theirs) ->
            stretches.merge(
                start,
                theirs,
                (a, b) ->
                    IntStream.range(0, a.size())
                        .mapToObj(i -> encode(decode(a.get(i)).merge(decode(b.get(i)))))
                        .toList()));
  }

  /** Adds one range of the stretches that start within [start, end) to a summary of one bin. */
  public Summary addTo(Summary sum, long start, long end, int range) {
    stretches.subMap(start, end).values().forEach(each -> sum.merge(decode(each.get(range))));
    return sum;
  }

  private static byte[] encode(Summary summary) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(new BufferedOutputStream(bytes))) {
      SummaryCodec.write(summary, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private static Summary decode(byte[] bytes) {
    try {
      return SummaryCodec.read(new DataInputStream(new ByteArrayInputStream(bytes)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void write(DataOutput out) throws IOException {
    out.writeInt(stretches.size());
    for (Map.Entry<Long, List<byte[]>> each : stretches.entrySet()) {
      out.writeLong(each.getKey());
      out.writeInt(each.getValue().size());
      for (byte[] bytes : each.getValue()) {
        out.writeInt(bytes.length);
        out.write(bytes);
      }
    }
  }

  void read(DataInput in) throws IOException {
    for (int left = in.readInt(); left > 0; left--) {
      List<byte[]> ranges = new ArrayList<>();
      stretches.put(in.readLong(), ranges);
      for (int count = in.readInt(); count > 0; count--) {
        byte[] bytes = new byte[in.readInt()];
        in.readFully(bytes);
        ranges.add(bytes);
      }
    }
  }
}
