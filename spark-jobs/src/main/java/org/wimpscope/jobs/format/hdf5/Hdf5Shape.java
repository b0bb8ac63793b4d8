package org.wimpscope.jobs.format.hdf5;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.jobs.format.packed.Buffers;

/**
 * The size of an array along each axis.
 *
 * @param largest to which each may grow; −1 without a limit
 */
record Hdf5Shape(long[] sizes, long[] largest, long cells) {
  private static final int HOLDS_NOTHING = 2;

  static Hdf5Shape read(Hdf5File file, ByteBuffer in) {
    int version = in.get();
    long[] sizes = new long[Byte.toUnsignedInt(in.get())];
    boolean mayGrow = (in.get() & 1) != 0;
    boolean isEmpty = in.get() == HOLDS_NOTHING && version > 1;
    Buffers.skip(in, version == 1 ? 4 : 0);
    Arrays.setAll(sizes, axis -> file.length(in));
    long[] largest = new long[sizes.length];
    Arrays.setAll(largest, axis -> mayGrow ? file.length(in) : sizes[axis]);
    for (int axis = 0; axis < sizes.length; axis++) {
      Checks.require(
          sizes[axis] >= 0 && (largest[axis] < 0 || sizes[axis] <= largest[axis]),
          "an array exceeds its largest size");
    }
    return new Hdf5Shape(
        sizes, largest, isEmpty ? 0 : Arrays.stream(sizes).reduce(1, Math::multiplyExact));
  }
}
