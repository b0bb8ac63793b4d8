package org.wimpscope.jobs.format.hdf5;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.packed.CellType;
import org.wimpscope.jobs.format.packed.Meaning;
import org.wimpscope.jobs.format.packed.PackedColumn;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Heading;
import org.wimpscope.jobs.table.ScaledUnit;

/**
 * The attributes that change what a column's numbers mean: its unit, and those of the CF
 * conventions.
 *
 * @param own null for a member of a record, which has none
 * @param holder its group, or its dataset of records
 */
record ColumnAttributes(@Nullable Hdf5Object own, Hdf5Object holder, Conventions conventions) {
  private static final List<String> UNITS = List.of("units", "unit");

  /** With any factor or logarithm, which must not be passed over. */
  private static final Pattern OF_ENERGY =
      Pattern.compile("(?i)(log|ln|sqrt|x)?[-+\\d.e^×* (]*[a-z]?ev(_?(ee|nr|r))?\\)?");

  /** No convention says whether these were applied already, or which way round they go. */
  private static final Map<String, Double> UNCLEAR =
      Map.of(
          "scale",
          1.0,
          "scaling_factor",
          1.0,
          "scalefactor",
          1.0,
          "conversion",
          1.0,
          "multiplier",
          1.0,
          "bscale",
          1.0,
          "offset",
          0.0,
          "bzero",
          0.0);

  /** The members are the names of a record's fields; else empty. */
  PackedColumn applied(PackedColumn.Supported column, List<String> members) {
    String unit = unit(column.title(), members);
    Meaning.Instants dated = CfTime.of(unit, own == null ? "" : own.text("calendar"));
    String title = dated != null ? column.title() : Heading.withUnit(column.title(), unit);
    if (title == null) {
      throw new Refusal(
          "has the unit "
              + InputException.quote(unit)
              + " in an attribute, and another in its name");
    }
    CellType type = withSign(column.type());
    Meaning meaning = scaled(type, dated != null ? dated : type.meaning());
    return new PackedColumn.Supported(
        title,
        column.rows(),
        type.with(meaning),
        column.offset(),
        column.stride(),
        column.blocks());
  }

  /** NetCDF 3 has no unsigned types, so an attribute says what is meant. */
  private CellType withSign(CellType stored) {
    String isUnsigned = String.join("", texts(own, "_unsigned"));
    boolean isWhole =
        stored.kind() == CellType.Kind.SIGNED || stored.kind() == CellType.Kind.UNSIGNED;
    if (!isWhole || !isUnsigned.matches("(?i)true|false")) {
      return stored;
    }
    CellType.Kind kind =
        Boolean.parseBoolean(isUnsigned) ? CellType.Kind.UNSIGNED : CellType.Kind.SIGNED;
    return new CellType(kind, stored.size(), stored.order(), stored.meaning());
  }

  /** A fill value is written in the stored type, whose sign may not be the one that is meant. */
  private double asMeant(double fill, CellType type) {
    double span = Math.scalb(1.0, Byte.SIZE * type.size());
    if (texts(own, "_unsigned").isEmpty()) {
      return fill;
    }
    return switch (type.kind()) {
      case UNSIGNED -> fill < 0 ? fill + span : fill;
      case SIGNED -> fill >= span / 2 ? fill - span : fill;
      default -> fill;
    };
  }

  private static List<String> texts(@Nullable Hdf5Object object, String attribute) {
    return object == null
        ? List.of()
        : object.attributes().entrySet().stream()
            .filter(each -> each.getKey().equalsIgnoreCase(attribute))
            .map(Map.Entry::getValue)
            .distinct()
            .flatMap(each -> each.texts().stream())
            .map(String::strip)
            .toList();
  }

  /**
   * Empty if none is stated. One for a whole table counts for the column that it can be meant for.
   */
  private String unit(String name, List<String> members) {
    Set<String> stated = new TreeSet<>();
    Set<String> forAll = new TreeSet<>();
    for (String word : UNITS) {
      stated.addAll(texts(own, word));
      stated.addAll(texts(holder, name + "_" + word));
      List<String> shared = texts(holder, word);
      if (shared.size() == members.size() && !shared.isEmpty()) {
        stated.add(shared.get(members.indexOf(name)));
      } else {
        shared.stream().filter(unit -> fits(name, unit)).forEach(forAll::add);
      }
      Stream.concat(
              texts(holder, "energy_" + word).stream(), texts(holder, "time_" + word).stream())
          .filter(unit -> fits(name, unit))
          .forEach(forAll::add);
    }
    stated.remove("");
    Set<String> found = stated.isEmpty() && Heading.of(name).unit().isEmpty() ? forAll : stated;
    if (found.size() > 1) {
      throw new Refusal(
          "has several units in attributes: " + InputException.quote(String.join(", ", found)));
    }
    return String.join("", found);
  }

  private static boolean fits(String name, String unit) {
    return Column.time(Column.Need.OPTIONAL).isCalled(name)
        ? Conventions.TimeScale.parse(ScaledUnit.of(unit).symbol()) != null
            || CfTime.SINCE.matcher(unit).matches()
        : OF_ENERGY.matcher(ScaledUnit.plain(unit)).matches();
  }

  private double[] numbers(String attribute) {
    Hdf5Attribute found = own == null ? null : own.attributes().get(attribute);
    return found == null ? new double[0] : found.numbers();
  }

  private double number(String attribute, double otherwise) {
    double[] values = numbers(attribute);
    if (values.length > 1) {
      throw new Refusal("has several values in its attribute " + InputException.quote(attribute));
    }
    return values.length == 0 ? otherwise : values[0];
  }

  private Meaning scaled(CellType type, Meaning then) {
    UNCLEAR.forEach(
        (name, neutral) -> {
          if (!conventions.isCalibrated()
              && conventions.timeOrigin() == null
              && texts(own, name).stream()
                  .anyMatch(
                      text ->
                          text.matches("[-+.\\d]+([eE].*)?")
                              && Double.parseDouble(text) != neutral)) {
            throw new Refusal(
                "has the attribute "
                    + InputException.quote(name)
                    + ", whose meaning is unknown; say what the stored numbers are worth with"
                    + " `calibration`, or `time_unit` and `time_origin`");
          }
        });
    Set<Double> missing =
        Stream.of("_fillvalue", "missing_value")
            .flatMap(name -> texts(own, name).stream())
            .filter(text -> text.matches("[-+.\\d]+([eE].*)?"))
            .map(text -> asMeant(Double.parseDouble(text), type))
            .collect(Collectors.toSet());
    double factor = number("scale_factor", 1);
    double offset = number("add_offset", 0);
    if ((factor != 1 || offset != 0) && conventions.isCalibrated()) {
      throw new Refusal(
          "has a scale_factor or add_offset of its own, so `calibration` would convert it twice");
    }
    return factor == 1 && offset == 0 && missing.isEmpty()
        ? then
        : new Meaning.Scaled(factor, offset, missing, then);
  }
}
