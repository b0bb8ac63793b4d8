package org.wimpscope.jobs.format.root;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.jobs.format.packed.Blocks;
import org.wimpscope.jobs.io.FileBytes;

/**
 * The baskets of one branch. Those that were not flushed stand within the tree's own record.
 *
 * @param firsts the first row of each, and last the end of all
 * @param places in the file; 0 for one within the tree
 */
record Baskets(
    FileBytes file,
    long[] firsts,
    long[] places,
    long[] bytes,
    Cursor tree,
    Map<Integer, Cursor.Item> within) {
  /** The last bytes of a basket's key: the end of its cells, and a flag. */
  private static final int KEY_TAIL = 5;

  /** From this flag on, the places of the rows were left out. */
  private static final int WITHOUT_PLACES = 80;

  /** ROOT's kGenerateOffsetMap. */
  private static final int OFFSET_MAP = 1;

  /** The rows' bytes, and where each row starts if that was kept. */
  private record Basket(long first, long end, byte[] cells, int[] starts) {}

  private Basket holding(long row, long stride) throws IOException {
    int index = Blocks.indexOf(firsts, row);
    long rows = firsts[index + 1] - firsts[index];
    if (places[index] == 0) {
      return embedded(index, tree.to(requireNonNull(within.get(index))));
    }
    byte[] content = Key.content(file, places[index], bytes[index]);
    if (stride > 0 && content.length == rows * stride) {
      return new Basket(firsts[index], firsts[index + 1], content, new int[0]);
    }
    int keyLength = ByteBuffer.wrap(file.read(places[index] + 14, 2)).getShort();
    Cursor head = new Cursor(file.read(places[index], keyLength));
    int border = head.bytes.getInt(keyLength - KEY_TAIL) - keyLength;
    Cursor at = new Cursor(content);
    at.skip(border);
    int[] starts = hasOffsetMap(head) ? startsFromSizes(at) : starts(at, keyLength);
    return new Basket(firsts[index], firsts[index + 1], Arrays.copyOf(content, border), starts);
  }

  /** After the key, a version and a size, a negative size says that a byte of features follows. */
  private static boolean hasOffsetMap(Cursor head) {
    Key.read(head);
    head.skip(2 + 4);
    return head.bytes.getInt() < 0 && (head.bytes.get() & OFFSET_MAP) != 0;
  }

  /** A 0 and then the size of each row. */
  private static int[] startsFromSizes(Cursor at) {
    int[] starts = starts(at, 0);
    Arrays.parallelPrefix(starts, Integer::sum);
    return starts;
  }

  private Basket embedded(int index, Cursor at) {
    int start = at.bytes.position();
    int keyLength = Key.read(at).length();
    int last = at.bytes.position(start + keyLength - KEY_TAIL).getInt();
    int flag = at.bytes.get();
    int[] starts =
        flag > 0 && flag < WITHOUT_PLACES && flag % 10 != 2 ? starts(at, keyLength) : new int[0];
    if (flag % WITHOUT_PLACES > 40) {
      starts(at, 0);
    }
    at.skip(keyLength);
    int from = at.bytes.position();
    at.skip(last - keyLength);
    return new Basket(
        firsts[index],
        firsts[index + 1],
        Arrays.copyOfRange(at.bytes.array(), from, at.bytes.position()),
        starts);
  }

  private static int[] starts(Cursor at, int keyLength) {
    int count = at.bytes.getInt();
    int from = at.bytes.position();
    at.skip(4L * count);
    return IntStream.range(0, count).map(i -> at.bytes.getInt(from + 4 * i) - keyLength).toArray();
  }

  /** Of rows that all have so many bytes. */
  Blocks records(int stride) {
    return row -> {
      Basket basket = holding(row, stride);
      Checks.require(
          basket.cells.length == (basket.end - basket.first) * stride,
          "a basket does not hold its rows");
      return new Blocks.Block(basket.cells, basket.first, basket.end);
    };
  }

  /** Of rows that each hold one text, after a head of so many bytes. */
  Blocks texts(int head) {
    return row -> {
      Basket basket = holding(row, 0);
      Cursor at = new Cursor(basket.cells);
      List<byte[]> texts = new ArrayList<>();
      for (int i = 0; i < basket.end - basket.first; i++) {
        int end = i + 1 < basket.end - basket.first ? basket.starts[i + 1] : basket.cells.length;
        at.bytes.position(basket.starts[i] + head);
        texts.add(
            at.bytes.position() == end ? new byte[0] : at.text().getBytes(StandardCharsets.UTF_8));
        Checks.require(at.bytes.position() == end, "a text does not fill its row");
      }
      return Blocks.Block.ofTexts(basket.first, texts);
    };
  }
}
