package org.wimpscope.jobs.table;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Texts;

/** The different names in one column of labels, each with its index. */
final class LabelIndex {
  private final List<String> names = new ArrayList<>();
  private final Map<ByteBuffer, Integer> ofBytes = new HashMap<>();
  private final Map<String, Integer> ofName = new HashMap<>();
  private final Supplier<InputException> tooMany;
  private @Nullable String doubtfulName;

  LabelIndex(Supplier<InputException> tooMany) {
    this.tooMany = tooMany;
  }

  List<String> names() {
    return names;
  }

  @Nullable String doubtfulName() {
    return doubtfulName;
  }

  int of(byte[] bytes, int from, int to) {
    Integer known = ofBytes.get(ByteBuffer.wrap(bytes, from, to - from));
    if (known == null) {
      String name = Texts.decode(bytes, from, to).replace('\u00a0', ' ').strip();
      if (doubtfulName == null
          && new String(bytes, from, to - from, StandardCharsets.UTF_8).indexOf('\ufffd') >= 0) {
        doubtfulName = name;
      }
      known = of(name);
      ofBytes.put(ByteBuffer.wrap(Arrays.copyOfRange(bytes, from, to)), known);
    }
    return known;
  }

  int of(String spelled) {
    String name = Texts.canonical(spelled);
    Integer known = ofName.get(name);
    if (known == null) {
      if (names.size() == ColumnBuffer.MAX_LABELS) {
        throw tooMany.get();
      }
      known = names.size();
      names.add(name);
      ofName.put(name, known);
    }
    return known;
  }
}
