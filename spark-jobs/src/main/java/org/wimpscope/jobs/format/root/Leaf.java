package org.wimpscope.jobs.format.root;

import java.nio.ByteOrder;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.packed.CellType;

/**
 * One value of a branch's rows.
 *
 * @param bytes 0 if that varies or is unknown
 * @param type null unless it is one plain number or flag
 * @param packing null unless it is one packed float
 * @param textHead the bytes before a text; −1 if it is none
 */
record Leaf(
    String name, long bytes, @Nullable CellType type, @Nullable PackedFloat packing, int textHead) {
  /** By the last letter of a leaf's class. */
  private static final Map<String, Integer> SIZES =
      Map.of("O", 1, "B", 1, "S", 2, "I", 4, "L", 8, "G", 8, "F", 4, "D", 8);

  /** Those letters by the number of a member's type. Small ones are unsigned. */
  private static final String MEMBER_TYPES = " BSILFI D  bsil LlO";

  private static final int DOUBLE_32 = 9;
  private static final int FLOAT_16 = 19;
  private static final int ROOT_TEXT = 65;

  /** From this number on a member is of the standard library. */
  private static final int STANDARD = 300;

  /** A count of bytes and a version. */
  private static final int FRAME_HEAD = 6;

  /** The comment and the type's name of a member of a class. */
  record Member(String comment, String type) {}

  static Leaf unread(String name) {
    return new Leaf(name, 0, null, null, -1);
  }

  private static Leaf plain(String name, String letter, boolean isUnsigned, int cells) {
    int size = SIZES.getOrDefault(letter, 0);
    CellType.Kind kind =
        letter.matches("[FD]")
            ? CellType.Kind.FLOAT
            : letter.equals("O")
                ? CellType.Kind.FLAG
                : isUnsigned ? CellType.Kind.UNSIGNED : CellType.Kind.SIGNED;
    return new Leaf(
        name,
        (long) cells * size,
        cells == 1 ? CellType.of(kind, size, ByteOrder.BIG_ENDIAN) : null,
        null,
        -1);
  }

  private static Leaf packed(String name, PackedFloat packing, int cells) {
    return new Leaf(name, (long) cells * packing.size(), null, cells == 1 ? packing : null, -1);
  }

  /** Of a plain branch. */
  static Leaf read(Cursor at, String type) {
    at.enter();
    at.enter();
    Cursor.Named named = at.named();
    int cells = at.bytes.getInt();
    at.skip(2 * 4 + 1);
    boolean isUnsigned = at.bytes.get() != 0;
    String letter = type.replaceFirst("^TLeaf", "");
    if (at.bytes.getInt() != 0) {
      return unread(named.name());
    }
    return switch (letter) {
      case "C" -> new Leaf(named.name(), 0, null, null, 0);
      case "D32", "F16" ->
          packed(named.name(), PackedFloat.of(named.title(), letter.equals("F16")), cells);
      default -> plain(named.name(), letter, isUnsigned, cells);
    };
  }

  /** Of a branch that holds a member of some class, or with the type −1 a whole object of it. */
  static Leaf ofMember(String owner, int type, Supplier<Member> member) {
    if (type == DOUBLE_32 || type == FLOAT_16) {
      return packed("", PackedFloat.of(member.get().comment, type == FLOAT_16), 1);
    }
    if (type > 0 && type < MEMBER_TYPES.length()) {
      char letter = MEMBER_TYPES.charAt(type);
      return plain(
          "", String.valueOf(Character.toUpperCase(letter)), Character.isLowerCase(letter), 1);
    }
    boolean isText = type == ROOT_TEXT || (type < 0 && owner.matches("string|TString"));
    return new Leaf(
        "",
        0,
        null,
        null,
        isText ? 0 : type >= STANDARD && member.get().type.equals("string") ? FRAME_HEAD : -1);
  }
}
