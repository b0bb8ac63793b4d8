package org.wimpscope.jobs.format.hdf5;

import com.ning.compress.lzf.util.ChunkDecoderFactory;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.zip.InflaterInputStream;
import net.jpountz.lz4.LZ4Factory;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.jobs.format.packed.Blocks;
import org.wimpscope.jobs.format.packed.Buffers;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Unpacked;

/** The filters that a dataset's chunks went through, in that order. */
final class Filters {
  private static final int DEFLATE = 1;
  private static final int SHUFFLE = 2;
  private static final int FLETCHER = 3;
  private static final int BZIP2 = 307;
  private static final int LZF = 32000;
  private static final int LZ4 = 32004;
  private static final int BITSHUFFLE = 32008;
  private static final int ZSTD = 32015;
  private static final Set<Integer> KNOWN =
      Set.of(DEFLATE, SHUFFLE, FLETCHER, BZIP2, LZF, LZ4, BITSHUFFLE, ZSTD);

  /** Newer files leave out the names of HDF5's own. */
  private static final Map<Integer, String> NAMES = Map.of(4, "szip", 5, "nbit", 6, "scaleoffset");

  private static final int BITSHUFFLE_LZ4 = 2;
  private static final int BITSHUFFLE_ZSTD = 3;

  private record Filter(int id, int[] settings) {}

  private final List<Filter> filters = new ArrayList<>();

  /** The message is null if there are none. */
  Filters(@Nullable ByteBuffer in) {
    if (in == null) {
      return;
    }
    boolean isOld = in.get() == 1;
    int count = in.get();
    Buffers.skip(in, isOld ? 6 : 0);
    for (int i = 0; i < count; i++) {
      int id = Short.toUnsignedInt(in.getShort());
      int nameBytes = isOld || id > 255 ? Short.toUnsignedInt(in.getShort()) : 0;
      int[] settings = new int[Short.toUnsignedInt(Buffers.skip(in, 2).getShort())];
      String name =
          nameBytes == 0
              ? NAMES.getOrDefault(id, "")
              : Hdf5File.name(Buffers.take(in, nameBytes), 1);
      Arrays.setAll(settings, s -> in.getInt());
      Buffers.skip(in, isOld ? settings.length % 2 * 4 : 0);
      if (!KNOWN.contains(id)) {
        throw new Refusal(
            "has the filter "
                + InputException.quote(name)
                + " ("
                + id
                + "), which is not supported; convert the file with h5repack -f GZIP=4");
      }
      filters.add(new Filter(id, settings));
    }
  }

  /** A chunk of so many bytes. The mask has a bit for each filter that it skipped. */
  byte[] undo(byte[] stored, int mask, int size) throws IOException {
    List<Filter> used =
        IntStream.range(0, filters.size())
            .filter(i -> (mask >> i & 1) == 0)
            .mapToObj(filters::get)
            .toList();
    byte[] bytes = stored;
    for (int i = used.size() - 1; i >= 0; i--) {
      int checksums = (int) used.subList(0, i).stream().filter(each -> each.id == FLETCHER).count();
      bytes = undo(used.get(i), bytes, size + 4 * checksums);
    }
    Checks.require(bytes.length == size, "a chunk has the wrong length");
    return bytes;
  }

  private static byte[] undo(Filter filter, byte[] bytes, int size) throws IOException {
    InputStream in = new ByteArrayInputStream(bytes);
    return switch (filter.id) {
      case SHUFFLE -> Blocks.unshuffled(bytes, filter.settings[0]);
      case FLETCHER -> verified(bytes);
      case DEFLATE -> Unpacked.exactly(new InflaterInputStream(in), size);
      case BZIP2 -> Unpacked.exactly(new BZip2CompressorInputStream(in), size);
      case ZSTD -> Unpacked.exactly(new ZstdCompressorInputStream(in), size);
      case LZF -> lzf(bytes, size);
      case LZ4 -> lz4(ByteBuffer.wrap(bytes), size);
      default -> bitshuffle(ByteBuffer.wrap(bytes), filter.settings, size);
    };
  }

  /** Fletcher's sums of 16-bit words, in which a multiple of 65,535 other than 0 stays 65,535. */
  private static byte[] verified(byte[] bytes) {
    int size = bytes.length - 4;
    int low = 0;
    int high = 0;
    for (int at = 0; at < size; at += 2) {
      low += (bytes[at] & 255) << 8 | (at + 1 < size ? bytes[at + 1] & 255 : 0);
      low = (low & 0xFFFF) + (low >> 16);
      high += low;
      high = (high & 0xFFFF) + (high >> 16);
    }
    if (ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(size) != (high << 16 | low)) {
      throw new Refusal("is damaged: a chunk fails its checksum");
    }
    return Arrays.copyOf(bytes, size);
  }

  private static byte[] lzf(byte[] bytes, int size) throws IOException {
    byte[] out = new byte[size];
    ChunkDecoderFactory.safeInstance().decodeChunk(bytes, 0, out, 0, size);
    return out;
  }

  /** Its whole size and that of a block, then each block after its length. */
  private static byte[] lz4(ByteBuffer in, int size) {
    byte[] out = new byte[size];
    int step = blockBytes(in, size);
    for (int at = 0; at < size; at += Math.min(step, size - at)) {
      int count = Math.min(step, size - at);
      byte[] block = Buffers.rest(Buffers.take(in, in.getInt()));
      System.arraycopy(block.length == count ? block : lz4Block(block, count), 0, out, at, count);
    }
    return out;
  }

  private static int blockBytes(ByteBuffer in, int size) {
    Checks.require(in.getLong() == size && in.getInt(8) > 0, "a chunk has the wrong length");
    return in.getInt();
  }

  private static byte[] lz4Block(byte[] block, int size) {
    return LZ4Factory.safeInstance().safeDecompressor().decompress(block, size);
  }

  /** Each block holds a multiple of eight cells, bit by bit. Fewer at the end stand as they are. */
  private static byte[] bitshuffle(ByteBuffer in, int[] settings, int size) throws IOException {
    int cell = settings[2];
    int codec = settings.length > 4 ? settings[4] : 0;
    Checks.require(
        cell > 0 && (codec == 0 || codec == BITSHUFFLE_LZ4 || codec == BITSHUFFLE_ZSTD),
        "an unknown setting");
    int cells =
        codec != 0
            ? blockBytes(in, size) / cell
            : settings.length > 3 && settings[3] > 0
                ? settings[3]
                : Math.max(128, 8192 / cell / 8 * 8);
    byte[] out = new byte[size];
    int at = 0;
    for (int count = Math.min(cells, size / cell) & ~7;
        count > 0;
        count = Math.min(cells, (size - at) / cell) & ~7) {
      byte[] block = Buffers.rest(Buffers.take(in, codec == 0 ? count * cell : in.getInt()));
      if (codec != 0) {
        block =
            codec == BITSHUFFLE_LZ4
                ? lz4Block(block, count * cell)
                : Unpacked.exactly(
                    new ZstdCompressorInputStream(new ByteArrayInputStream(block)), count * cell);
      }
      for (int bit = 0; bit < Byte.SIZE * cell; bit++) {
        for (int i = 0; i < count; i++) {
          out[at + i * cell + bit / 8] |=
              (byte) ((block[bit * (count / 8) + i / 8] >> (i % 8) & 1) << (bit % 8));
        }
      }
      at += count * cell;
    }
    in.get(out, at, size - at);
    return out;
  }
}
