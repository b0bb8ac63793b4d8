package org.wimpscope.jobs.format.parquet;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.util.HadoopCodecs;
import org.brotli.dec.BrotliInputStream;
import org.wimpscope.jobs.io.Storage;
import org.xerial.snappy.Snappy;

/**
 * Parquet's codecs, but Snappy in one call: the library's streams copy each page three more times.
 */
final class ParquetCodecs implements CompressionCodecFactory {
  private final CompressionCodecFactory standard;

  ParquetCodecs(Storage storage) {
    standard = HadoopCodecs.newFactory(storage.configuration(), 0);
  }

  @Override
  public BytesInputCompressor getCompressor(CompressionCodecName codec) {
    return standard.getCompressor(codec);
  }

  @Override
  public BytesInputDecompressor getDecompressor(CompressionCodecName codec) {
    if (codec == CompressionCodecName.BROTLI) {
      return new Brotli();
    }
    if (codec == CompressionCodecName.LZO) {
      throw new IllegalArgumentException(
          "its pages are under LZO, which is not supported; write it with zstd or Snappy");
    }
    BytesInputDecompressor usual = standard.getDecompressor(codec);
    if (codec != CompressionCodecName.SNAPPY) {
      return usual;
    }
    return new BytesInputDecompressor() {
      /** Each column of a row group has a decompressor of its own, and needs one page at a time. */
      private byte[] page = new byte[0];

      @Override
      public BytesInput decompress(BytesInput bytes, int size) throws IOException {
        ByteBuffer in = bytes.toInputStream().slice((int) bytes.size());
        if (!in.hasArray() || size == 0) {
          return usual.decompress(BytesInput.from(in), size);
        }
        int from = in.arrayOffset() + in.position();
        // Snappy writes as much as the page says, whatever the array holds.
        if (Snappy.uncompressedLength(in.array(), from, in.remaining()) != size) {
          throw new IOException("a page's length is not the one in its header");
        }
        page = page.length < size ? new byte[size] : page;
        Snappy.uncompress(in.array(), from, in.remaining(), page, 0);
        return BytesInput.from(ByteBuffer.wrap(page).slice(0, size));
      }

      @Override
      public void decompress(ByteBuffer in, int compressedSize, ByteBuffer out, int size)
          throws IOException {
        usual.decompress(in, compressedSize, out, size);
      }

      @Override
      public void release() {
        // The standard factory releases its own.
      }
    };
  }

  @Override
  public void release() {
    standard.release();
  }

  /** Parquet's library leaves this codec to a class that Spark does not bring. */
  private static final class Brotli implements BytesInputDecompressor {
    @Override
    public BytesInput decompress(BytesInput bytes, int size) throws IOException {
      try (InputStream in = new BrotliInputStream(bytes.toInputStream())) {
        byte[] page = in.readNBytes(size);
        if (page.length < size || in.read() >= 0) {
          throw new IOException("a page's length is not the one in its header");
        }
        return BytesInput.from(page);
      }
    }

    @Override
    public void decompress(ByteBuffer in, int compressedSize, ByteBuffer out, int size)
        throws IOException {
      out.put(
          decompress(BytesInput.from(in.slice(in.position(), compressedSize)), size)
              .toInputStream()
              .readAllBytes());
    }

    @Override
    public void release() {
      // It holds nothing.
    }
  }
}
