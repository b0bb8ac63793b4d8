package org.wimpscope.jobs.format;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.Deflater;

/**
 * Writes the least ROOT file with a tree "events" of time/D, energy/F and a list hits/F. Published
 * files check the layout.
 */
public final class RootWriter {
  private static final int BEGIN = 100;
  private static final int DIRECTORY = 42;

  private final ByteBuffer out;
  private final boolean compresses;

  private RootWriter(int capacity, boolean compresses) {
    out = ByteBuffer.allocate(capacity);
    this.compresses = compresses;
  }

  /** In baskets of some rows for the time, and half as many again for the energy. */
  public static byte[] of(double[] seconds, double[] energies, int basket, boolean compresses) {
    RootWriter file =
        new RootWriter(4096 + 13 * seconds.length + 400 * (seconds.length / basket), compresses);
    file.out.position(BEGIN + DIRECTORY);
    List<long[]> times = file.baskets(seconds, 8, basket);
    List<long[]> recoils = file.baskets(energies, 4, basket * 3 / 2);
    RootWriter tree = new RootWriter(4096 + 60 * times.size(), false);
    tree.framed(
        20,
        () -> {
          tree.named("events");
          IntStream.range(0, 3).forEach(i -> tree.framed(2, () -> {}));
          tree.out.putLong(seconds.length).put(new byte[5 * 8 + 5 * 4 + 6 * 8 + 2]);
          tree.framed(1, () -> {});
          tree.array(
              () -> tree.branch("hits", "TLeafF", 3, List.of(), 0),
              () -> tree.branch("time", "TLeafD", 1, times, seconds.length),
              () -> tree.branch("energy", "TLeafF", 1, recoils, seconds.length));
        });
    int place = file.out.position();
    int length = file.record("TTree", tree.bytes());
    int keys = file.out.position();
    file.key("TFile", 0, 0);
    file.out.putInt(1).put(file.out.array(), place, length);
    int end = file.out.position();
    file.out
        .position(0)
        .put("root".getBytes(StandardCharsets.US_ASCII))
        .putInt(62_000)
        .putInt(BEGIN)
        .putInt(end);
    file.out
        .position(BEGIN)
        .putShort((short) 5)
        .putLong(0)
        .putInt(end - keys)
        .put(new byte[12])
        .putInt(keys)
        .position(end);
    return file.bytes();
  }

  private byte[] bytes() {
    return Arrays.copyOf(out.array(), out.position());
  }

  /** The bytes, the first row and the place of each. */
  private List<long[]> baskets(double[] values, int size, int rows) {
    List<long[]> baskets = new ArrayList<>();
    for (int first = 0; first < values.length; first += rows) {
      ByteBuffer cells = ByteBuffer.allocate(size * Math.min(rows, values.length - first));
      for (int row = first; cells.hasRemaining(); row++) {
        cells = size == 8 ? cells.putDouble(values[row]) : cells.putFloat((float) values[row]);
      }
      int place = out.position();
      record("TBasket", cells.array());
      baskets.add(new long[] {out.position() - place, first, place});
    }
    return baskets;
  }

  /** Gives the length of its key. */
  private int record(String type, byte[] content) {
    ByteBuffer block = ByteBuffer.allocate(content.length + 100).order(ByteOrder.LITTLE_ENDIAN);
    Deflater deflater = new Deflater(1);
    deflater.setInput(content);
    deflater.finish();
    int packed = compresses ? deflater.deflate(block.array(), 9, content.length) : content.length;
    deflater.end();
    block
        .put(new byte[] {'Z', 'L', 8})
        .putShort((short) packed)
        .put((byte) (packed >> 16))
        .putShort((short) content.length)
        .put((byte) (content.length >> 16));
    byte[] stored =
        packed + 9 < content.length ? Arrays.copyOf(block.array(), packed + 9) : content;
    int length = key(type, stored.length, content.length);
    out.put(stored);
    return length;
  }

  private int key(String type, int stored, int unpacked) {
    int length = 26 + 3 + type.length() + "events".length();
    int place = out.position();
    out.putInt(length + stored)
        .putShort((short) 4)
        .putInt(unpacked)
        .putInt(0)
        .putShort((short) length)
        .putShort((short) 1)
        .putInt(place)
        .putInt(BEGIN);
    Stream.of(type, "events", "").forEach(this::text);
    return length;
  }

  private void text(String text) {
    out.put((byte) text.length()).put(text.getBytes(StandardCharsets.US_ASCII));
  }

  private void counted(Runnable content) {
    int start = out.position();
    out.putInt(0);
    content.run();
    out.putInt(start, 0x40000000 | (out.position() - start - 4));
  }

  private void framed(int version, Runnable content) {
    counted(
        () -> {
          out.putShort((short) version);
          content.run();
        });
  }

  private void named(String name) {
    framed(
        1,
        () -> {
          out.put(new byte[10]);
          text(name);
          text("");
        });
  }

  private void array(Runnable... objects) {
    framed(
        3,
        () -> {
          out.put(new byte[11]).putInt(objects.length).putInt(0);
          Arrays.stream(objects).forEach(this::counted);
        });
  }

  private void object(String type, int version, Runnable content) {
    out.putInt(-1).put((type + "\0").getBytes(StandardCharsets.US_ASCII));
    framed(version, content);
  }

  private void branch(String name, String leaf, int cells, List<long[]> baskets, long rows) {
    object(
        "TBranch",
        13,
        () -> {
          named(name);
          framed(2, () -> {});
          out.put(new byte[12]).putInt(baskets.size()).putLong(rows);
          framed(1, () -> {});
          out.putInt(0).putInt(baskets.size()).putInt(0).putLong(rows).put(new byte[24]);
          array();
          array(() -> object(leaf, 1, () -> framed(2, () -> leaf(name, cells))));
          array();
          for (int list = 0; list < 3; list++) {
            out.put((byte) 1);
            for (long[] basket : baskets) {
              if (list == 0) {
                out.putInt((int) basket[0]);
              } else {
                out.putLong(basket[list]);
              }
            }
          }
          text("");
        });
  }

  private void leaf(String name, int cells) {
    named(name);
    out.putInt(cells).put(new byte[14]);
  }
}
