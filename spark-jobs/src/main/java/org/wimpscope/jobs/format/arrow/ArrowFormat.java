package org.wimpscope.jobs.format.arrow;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.arrow.flatbuf.DictionaryBatch;
import org.apache.arrow.flatbuf.Endianness;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.Footer;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.RecordBatch;
import org.apache.arrow.flatbuf.Schema;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.jobs.format.packed.Blocks;
import org.wimpscope.jobs.format.packed.CellType;
import org.wimpscope.jobs.format.packed.Meaning;
import org.wimpscope.jobs.format.packed.PackedColumn;
import org.wimpscope.jobs.format.packed.PackedFormat;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.io.FileBytes;
import org.wimpscope.jobs.io.Texts;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Header;

/**
 * Arrow's files and streams, and so Feather 2. Its library reads the metadata, and needs no memory
 * beyond the heap for that.
 */
public final class ArrowFormat implements PackedFormat {
  /** How pandas calls an index without a name, here and in Parquet. */
  public static final String INDEX = "__index_level_0__";

  private static final String MAGIC = "ARROW1";
  private static final int CONTINUES = -1;

  /** A message, and the place of its body. */
  private record Placed(Message message, long body) {}

  @Override
  public boolean recognises(String path, String head) {
    return head.startsWith(MAGIC + "\0\0")
        || head.startsWith("\377\377\377\377")
        || head.startsWith("FEA1\0");
  }

  private static ByteBuffer read(FileBytes file, long place, long count) throws IOException {
    return ByteBuffer.wrap(file.read(place, Blocks.limited(count))).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Null at the end of a stream. */
  private static @Nullable Placed message(FileBytes file, long place) throws IOException {
    long at = place + (read(file, place, 4).getInt() == CONTINUES ? 4 : 0);
    int length = read(file, at, 4).getInt();
    return length == 0
        ? null
        : new Placed(Message.getRootAsMessage(read(file, at + 4, length)), at + 4 + length);
  }

  @Override
  public Table describe(FileBytes file, String path, List<Column> wanted, Conventions conventions)
      throws IOException {
    byte first = file.read(0, 1)[0];
    if (first == 'F') {
      throw new Refusal("has version 1 of Feather; write it again with pyarrow");
    }
    List<Placed> messages = new ArrayList<>();
    Schema schema = first == CONTINUES ? readStream(file, messages) : readFile(file, messages);
    if (schema.endianness() != Endianness.Little) {
      throw new Refusal("was written on a big-endian machine; write it again with pyarrow");
    }
    List<ArrowBatch> batches =
        messages.stream()
            .filter(each -> each.message.headerType() == MessageHeader.RecordBatch)
            .map(
                each ->
                    new ArrowBatch(
                        file, (RecordBatch) each.message.header(new RecordBatch()), each.body))
            .toList();
    Checks.require(
        batches.size()
            == messages.stream()
                .filter(each -> each.message.headerType() != MessageHeader.DictionaryBatch)
                .count(),
        "an unknown message");
    long[] firsts = new long[batches.size() + 1];
    Arrays.setAll(
        firsts,
        i -> i == 0 ? 0 : firsts[i - 1] + Blocks.limited(batches.get(i - 1).layout().length()));
    List<PackedColumn> columns = new ArrayList<>();
    ArrowField.Place next = ArrowField.Place.FIRST;
    for (int f = 0; f < schema.fieldsLength(); f++) {
      Field field = schema.fields(f);
      ArrowField.Place place = next;
      ArrowField.Kind kind =
          field.dictionary() == null ? ArrowField.kind(field) : ArrowField.Kind.INT;
      Blocks blocks =
          row ->
              batches
                  .get(Blocks.indexOf(firsts, row))
                  .block(kind, place, firsts[Blocks.indexOf(firsts, row)]);
      String title = ArrowField.name(field);
      columns.add(
          PackedColumn.orRefused(
              title,
              () ->
                  new PackedColumn.Supported(
                      title, firsts[batches.size()], type(file, field, messages), blocks)));
      next = next.after(field);
    }
    List<String> titles = columns.stream().map(PackedColumn::title).toList();
    int index = titles.indexOf(INDEX);
    if (index >= 0 && ArrowField.kind(schema.fields(index)) == ArrowField.Kind.TIMESTAMP) {
      columns.set(
          index, columns.get(index).titled(Header.withTimeIndex(titles, index, wanted).get(index)));
    }
    return new Table("Arrow", columns);
  }

  /** Without its closing mark, a stream may have been cut between two batches. */
  private static Schema readStream(FileBytes file, List<Placed> messages) throws IOException {
    for (Placed each = message(file, 0);
        each != null;
        each = message(file, each.body + each.message.bodyLength())) {
      Checks.require(each.message.bodyLength() >= 0, "a body has no length");
      messages.add(each);
    }
    return (Schema) messages.remove(0).message.header(new Schema());
  }

  private static Schema readFile(FileBytes file, List<Placed> messages) throws IOException {
    long end = file.size() - MAGIC.length() - 4;
    if (!MAGIC.equals(
        new String(file.read(end + 4, MAGIC.length()), StandardCharsets.ISO_8859_1))) {
      throw new Refusal("is an Arrow file that is cut off, or was never closed");
    }
    int length = read(file, end, 4).getInt();
    Footer footer = Footer.getRootAsFooter(read(file, end - length, length));
    for (int i = 0; i < footer.dictionariesLength(); i++) {
      messages.add(requireNonNull(message(file, footer.dictionaries(i).offset())));
    }
    for (int i = 0; i < footer.recordBatchesLength(); i++) {
      messages.add(requireNonNull(message(file, footer.recordBatches(i).offset())));
    }
    return footer.schema();
  }

  private static CellType type(FileBytes file, Field field, List<Placed> messages) {
    CellType type = ArrowField.type(field);
    if (field.dictionary() == null) {
      return type;
    }
    if (!type.meaning().equals(Meaning.PLAIN) || type.kind() == CellType.Kind.FLAG) {
      throw new Refusal("holds categories of times or flags; cast it to their own type");
    }
    List<String> values = new ArrayList<>();
    for (Placed each : messages) {
      DictionaryBatch batch =
          each.message.headerType() == MessageHeader.DictionaryBatch
              ? (DictionaryBatch) each.message.header(new DictionaryBatch())
              : null;
      if (batch != null && batch.id() == field.dictionary().id()) {
        if (!batch.isDelta() && !values.isEmpty()) {
          throw new Refusal(
              "changes its categories between batches; write it with unify_dictionaries");
        }
        values.addAll(
            texts(new ArrowBatch(file, batch.data(), each.body), ArrowField.kind(field), type));
      }
    }
    return ArrowField.integers(field.dictionary().indexType()).with(Meaning.categories(values));
  }

  private static List<String> texts(ArrowBatch batch, ArrowField.Kind kind, CellType type) {
    try {
      Blocks.Block block = batch.block(kind, ArrowField.Place.FIRST, 0);
      int[] starts = block.starts();
      BitSet missing = requireNonNullElse(block.missing(), new BitSet());
      return IntStream.range(0, (int) block.end())
          .mapToObj(
              i ->
                  missing.get(i)
                      ? ""
                      : starts == null
                          ? type.text(block.bytes(), i * type.size())
                          : Texts.decode(block.bytes(), starts[i], starts[i + 1]))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
