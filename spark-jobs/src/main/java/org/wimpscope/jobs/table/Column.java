package org.wimpscope.jobs.table;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Times;

/**
 * A column that a caller wants.
 *
 * @param role its key under `columns`, and its name in messages
 * @param chosen the user's choice: a name, or a position from 1; null to find it by its aliases
 * @param aliases names in lower case without spaces, the likeliest first
 * @param fallback every row's value if the file has no such column, as a key=value folder gives it
 */
public record Column(
    String role,
    Kind kind,
    Need need,
    @Nullable Choice chosen,
    List<String> aliases,
    @Nullable String fallback)
    implements Serializable {
  public Column(String role, Kind kind, Need need, @Nullable Choice chosen, List<String> aliases) {
    this(role, kind, need, chosen, aliases, null);
  }

  /** The role of a column that is taken only so that no other role can mistake it for its own. */
  public static final String PASSED_OVER = "not used";

  /** What its cells are turned into. */
  public enum Kind {
    /** A finite number; true and false count as 1 and 0. */
    NUMBER,
    /** A finite number, converted to keV. */
    ENERGY,
    /** A time, see {@link Times}. */
    TIME,
    LABEL
  }

  /** What happens if no name matches. */
  public enum Need {
    OPTIONAL,
    REQUIRED,
    /** It is the first column that nothing else has taken; under a header, the only one. */
    IN_ORDER,
    /** The same in a file without a header; otherwise it is absent. */
    OPTIONAL_IN_ORDER
  }

  /** A column's name, or its position from 1 if that is above 0. */
  public record Choice(String name, int position) implements Serializable {}

  public static Column of(String role, Kind kind, Need need, String... aliases) {
    return new Column(role, kind, need, null, List.of(aliases));
  }

  public static Column energy(Need need) {
    return of(
        "energy",
        Kind.ENERGY,
        need,
        "energy",
        "recoilenergy",
        "energybincenter",
        "erecoil",
        "er",
        "enr",
        "eee",
        "e",
        "q");
  }

  public static Column time(Need need) {
    return of(
        "time",
        Kind.TIME,
        need,
        "time",
        "timestamp",
        "datetime",
        "eventtime",
        "unixtime",
        "mjd",
        "utc",
        "date",
        "t");
  }

  public static Column detector() {
    return of(
        "detector", Kind.LABEL, Need.OPTIONAL, "detector", "detectorname", "detectorid", "det");
  }

  /** The same column where the user says it is, if they do. */
  public Column choose(@Nullable Choice choice) {
    return choice == null ? this : new Column(role, kind, Need.REQUIRED, choice, aliases);
  }

  /** The same with the value of the last of some folders that has its name. */
  public Column orFolder(Map<String, String> folders) {
    String value = null;
    for (Map.Entry<String, String> folder : folders.entrySet()) {
      value = isCalled(folder.getKey()) ? folder.getValue() : value;
    }
    return value == null ? this : new Column(role, kind, Need.OPTIONAL, chosen, aliases, value);
  }

  /** True if a column of this title would be taken for it. */
  public boolean isCalled(String title) {
    return !new Header("", List.of(title), 1).matches(this).isEmpty();
  }
}
