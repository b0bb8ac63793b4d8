package org.wimpscope.jobs.format.hdf5;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import net.razorvine.pickle.Opcodes;
import net.razorvine.pickle.Unpickler;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.jobs.format.packed.Refusal;

/** Reads Python's pickles as data. No class is looked up, and nothing is called. */
final class Pickle extends Unpickler {
  /** Stands for any object. Its state is what the pickle would have given to that. */
  static final class Opaque {
    @Nullable Object state;
  }

  private final ByteBuffer bytes;

  private Pickle(byte[] pickled) {
    bytes = ByteBuffer.wrap(pickled).order(ByteOrder.LITTLE_ENDIAN);
  }

  static @Nullable Object read(byte[] pickled) {
    try {
      return new Pickle(pickled).loads(pickled);
    } catch (IOException e) {
      throw new IllegalArgumentException("a pickle is cut off", e);
    }
  }

  @Override
  protected Object dispatch(short code) throws IOException {
    switch (code) {
      case Opcodes.GLOBAL -> {
        for (int lines = 0; lines < 2; ) {
          int next = input.read();
          lines += next == '\n' || next < 0 ? 1 : 0;
        }
        stack.add(new Opaque());
      }
      case Opcodes.STACK_GLOBAL, Opcodes.REDUCE, Opcodes.NEWOBJ -> {
        stack.pop();
        stack.pop();
        stack.add(new Opaque());
      }
      case Opcodes.BUILD -> {
        Object state = stack.pop();
        ((Opaque) stack.peek()).state = state;
      }
      case Opcodes.INST, Opcodes.OBJ, Opcodes.NEWOBJ_EX ->
          throw new Refusal("holds pickled objects");
      case Opcodes.BINSTRING,
          Opcodes.BINUNICODE,
          Opcodes.BINBYTES,
          Opcodes.LONG4,
          Opcodes.BINUNICODE8,
          Opcodes.BINBYTES8,
          Opcodes.BYTEARRAY8 -> {
        // The library would set aside any length that is declared.
        Checks.require(
            Integer.toUnsignedLong(bytes.getInt(bytes.limit() - input.available()))
                < input.available(),
            "a pickle is cut off");
        return super.dispatch(code);
      }
      default -> {
        return super.dispatch(code);
      }
    }
    return NO_RETURN_VALUE;
  }
}
