package org.wimpscope.jobs.format.arrow;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Random;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorOutputStream;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorOutputStream.BlockSize;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorOutputStream.Parameters;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Expected: the bytes that the writer of Commons Compress was given. */
class Lz4FrameTest {
  @ParameterizedTest
  @CsvSource({"5,true", "300,true", "150000,true", "150000,false"})
  void aFrameGivesItsBytesOrFails(int size, boolean areLinked) throws IOException {
    byte[] content = new byte[size];
    new Random(3).nextBytes(content);
    // The first block cannot be packed, and the others repeat what lies before their start.
    for (int i = size / 2; i < size; i++) {
      content[i] = i % 5000 == 0 ? content[i] : content[i - size / 3];
    }
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    packed.write(7);
    try (OutputStream out =
        new FramedLZ4CompressorOutputStream(
            packed, new Parameters(BlockSize.K64, true, areLinked, areLinked))) {
      for (byte each : content) {
        out.write(each);
      }
    }
    byte[] frame = packed.toByteArray();
    assertArrayEquals(content, Lz4Frame.unpack(frame, 1, size));
    assertThatThrownBy(() -> Lz4Frame.unpack(frame, 1, size + 1))
        .isInstanceOf(IllegalArgumentException.class);
    frame[frame.length / 2] ^= 1;
    assertThatThrownBy(() -> Lz4Frame.unpack(frame, 1, size)).isInstanceOf(RuntimeException.class);
  }
}
