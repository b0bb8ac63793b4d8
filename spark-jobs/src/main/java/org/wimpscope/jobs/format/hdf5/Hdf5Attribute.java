package org.wimpscope.jobs.format.hdf5;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.jobs.format.packed.Buffers;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.io.InputException;

/** A named value of a group or a dataset. It is decoded only when asked for. */
final class Hdf5Attribute {
  final String name;
  private final Hdf5Object owner;
  private final int flags;
  private final ByteBuffer typeMessage;
  private final ByteBuffer spaceMessage;
  private final byte[] content;

  Hdf5Attribute(Hdf5Object owner, ByteBuffer in) {
    this.owner = owner;
    int version = in.get();
    int written = in.get();
    flags = version == 1 ? 0 : written;
    int[] sizes = new int[3];
    Arrays.setAll(
        sizes,
        i ->
            (Short.toUnsignedInt(in.getShort()) + (version == 1 ? 7 : 0))
                & (version == 1 ? ~7 : ~0));
    Buffers.skip(in, version == 3 ? 1 : 0);
    name = Hdf5File.name(Buffers.take(in, sizes[0]), 1);
    typeMessage = Buffers.take(in, sizes[1]);
    spaceMessage = Buffers.take(in, sizes[2]);
    content = Buffers.rest(in);
  }

  private Hdf5Type type() {
    return Hdf5Type.read(
        owner.resolved(typeMessage.rewind(), Hdf5Object.DATATYPE, (flags & 1) != 0));
  }

  private IntStream places() {
    Hdf5Shape shape =
        Hdf5Shape.read(
            owner.file,
            owner.resolved(spaceMessage.rewind(), Hdf5Object.DATASPACE, (flags & 2) != 0));
    int size = type().size();
    Checks.require(shape.cells() <= content.length / size, "an attribute is too short");
    return IntStream.range(0, (int) shape.cells()).map(i -> i * size);
  }

  /** Its values; numbers too are given as texts. */
  List<String> texts() {
    Hdf5Type type = type();
    if (!(type instanceof Hdf5Type.Cell || type instanceof Hdf5Type.Varying)) {
      throw new Refusal(
          "has the attribute " + InputException.quote(name) + ", which is no text or number");
    }
    return places().mapToObj(at -> type.text(owner.file, content, at)).toList();
  }

  double[] numbers() {
    if (!(type() instanceof Hdf5Type.Cell cell && cell.type().isNumber())) {
      throw new Refusal("has the attribute " + InputException.quote(name) + ", which is no number");
    }
    return places().mapToDouble(at -> cell.type().number(content, at)).toArray();
  }

  /** PyTables pickles what is no text or number. */
  @Nullable Object unpickled() {
    String text = texts().get(0);
    return text.endsWith(".") ? Pickle.read(content) : text;
  }
}
