package org.wimpscope.jobs.format.root;

import com.github.luben.zstd.Zstd;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.zip.InflaterInputStream;
import net.jpountz.lz4.LZ4Factory;
import net.jpountz.xxhash.XXHashFactory;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;
import org.wimpscope.jobs.format.packed.Blocks;
import org.wimpscope.jobs.io.FileBytes;
import org.wimpscope.jobs.io.InputException;

/**
 * The head of a record in a ROOT file.
 *
 * @param bytes of the record as it is stored, with the key
 * @param unpacked the bytes of its content
 * @param length of the key alone
 */
record Key(int bytes, int unpacked, int length, int cycle, long place, String type, String name) {
  private static final int LARGE_FROM = 1000;

  /** Of a compressed block: two letters, a method, and two sizes of three bytes. */
  private static final int HEAD = 9;

  /** In KiB. */
  private static final int XZ_MEMORY = 256 << 10;

  static Key read(Cursor at) {
    int bytes = at.bytes.getInt();
    boolean isLarge = at.bytes.getShort() > LARGE_FROM;
    int unpacked = at.bytes.getInt();
    at.skip(4);
    int length = at.bytes.getShort();
    int cycle = at.bytes.getShort();
    long place = at.place(isLarge);
    at.place(isLarge);
    Key key = new Key(bytes, unpacked, length, cycle, place, at.text(), at.text());
    at.text();
    return key;
  }

  /** The content of the record of so many bytes at a place. */
  static byte[] content(FileBytes file, long place, long bytes) throws IOException {
    byte[] record = file.read(place, Blocks.limited(bytes));
    Key key = read(new Cursor(record));
    if (key.bytes != bytes || key.length < 0 || key.length > bytes) {
      throw new IOException("it is damaged: the record at byte " + place + " has the wrong length");
    }
    return unpack(record, key.length, key.unpacked, key.name);
  }

  private static int size(byte[] record, int at) {
    return Byte.toUnsignedInt(record[at])
        | Byte.toUnsignedInt(record[at + 1]) << 8
        | Byte.toUnsignedInt(record[at + 2]) << 16;
  }

  /** What follows so many bytes, if that should come to some size. */
  static byte[] unpack(byte[] record, int length, long unpacked, String name) throws IOException {
    if (record.length - length == unpacked) {
      return Arrays.copyOfRange(record, length, record.length);
    }
    long total = 0;
    int end = length;
    for (; end + HEAD <= record.length; end += HEAD + size(record, end + 3)) {
      total += size(record, end + 6);
    }
    if (end != record.length || total != unpacked) {
      throw new IOException(
          "it is damaged: the blocks of " + InputException.quote(name) + " do not add up");
    }
    byte[] content = new byte[Blocks.limited(unpacked)];
    for (int at = length, to = 0;
        at < record.length;
        to += size(record, at + 6), at += HEAD + size(record, at + 3)) {
      byte[] block = Arrays.copyOfRange(record, at + HEAD, at + HEAD + size(record, at + 3));
      String codec = new String(record, at, 2, StandardCharsets.ISO_8859_1);
      if (unpack(codec, block, content, to, size(record, at + 6)) != size(record, at + 6)) {
        throw new IOException(
            "it is damaged: a block of "
                + InputException.quote(name)
                + " does not unpack as it should");
      }
    }
    return content;
  }

  /** Gives the bytes that were unpacked, or −1 if a checksum fails. */
  private static long unpack(String codec, byte[] block, byte[] into, int at, int size)
      throws IOException {
    switch (codec) {
      case "ZL", "XZ" -> {
        InputStream packed = new ByteArrayInputStream(block);
        try (InputStream in =
            codec.equals("ZL")
                ? new InflaterInputStream(packed)
                : new XZCompressorInputStream(packed, false, XZ_MEMORY)) {
          // Reading past the end checks the sum.
          return in.readNBytes(into, at, size) + (in.read() < 0 ? 0L : 1L);
        }
      }
      case "L4" -> {
        int rest = block.length - Long.BYTES;
        return XXHashFactory.safeInstance().hash64().hash(block, Long.BYTES, rest, 0)
                == ByteBuffer.wrap(block).getLong()
            ? LZ4Factory.safeInstance()
                .safeDecompressor()
                .decompress(block, Long.BYTES, rest, into, at, size)
            : -1;
      }
      case "ZS" -> {
        return Zstd.decompressByteArray(into, at, size, block, 0, block.length);
      }
      default ->
          throw new IOException(
              "it is damaged, or uses the compression "
                  + InputException.quote(codec)
                  + "; rewrite it with hadd -f101");
    }
  }
}
