package org.wimpscope.jobs.study.detector;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.physics.Migdal;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.tables.TableEntry;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/**
 * Reads `migdal`: Ibe's table with a column n_l for each shell and one called E for the electron's
 * energy, the shells' binding energies, and the principal quantum numbers that count.
 *
 * @param elements those of all the study's targets
 */
public record MigdalReader(StudyTables tables, Set<String> elements) {
  private static final List<String> KEYS = List.of("table", "binding", "shells");
  private static final String SHELL = "[1-7]_[0-3]";
  private static final double KEV_PER_EV = 1e-3;

  /** Far above any of Ibe's entries, and below any that is a chance for each eV already. */
  private static final double LARGEST_ENTRY = 1e-3;

  /** In keV: any atom's innermost shell is bound by less. */
  private static final double LARGEST_BINDING = 150;

  /** The protons of the noble gases, with which the periods end. */
  private static final int[] PERIODS = {2, 10, 18, 36, 54, 86};

  private static final Column ENERGY =
      Column.of(
          "energy", Column.Kind.ENERGY, Column.Need.OPTIONAL, "e", "energy", "electronenergy");

  private static final List<Column> OF_BINDING =
      List.of(
          Column.of("shell", Column.Kind.LABEL, Column.Need.REQUIRED, "shell", "orbital", "nl"),
          Column.of(
              "binding",
              Column.Kind.ENERGY,
              Column.Need.IN_ORDER,
              "binding",
              "bindingenergy",
              "energy"),
          Column.of("element", Column.Kind.LABEL, Column.Need.OPTIONAL, "element", "atom"));

  /** The whole entry may stand under each element, or any of its keys may. */
  public Migdal read(Field field) {
    boolean isWholeByElement = field.entries().keySet().stream().noneMatch(KEYS::contains);
    Field named = isWholeByElement ? field : field.allowing(KEYS).get("table");
    if (!named.hasKeys() && elements.size() > 1) {
      throw named.error(
          "is one element's, but the targets hold "
              + String.join(", ", elements)
              + "; give each its own, as in table: {"
              + elements.iterator().next()
              + ": ...}");
    }
    Map<String, List<Migdal.Shell>> shells = new HashMap<>();
    for (String element : named.hasKeys() ? named.entries().keySet() : elements) {
      int protons =
          named
              .checked(() -> Target.parse(element).only(element))
              .components()
              .get(0)
              .nuclide()
              .protons();
      Field entry = isWholeByElement ? field.get(element).allowing(KEYS) : field;
      shells.put(
          element,
          shells(
              element,
              protons,
              own(entry.get("table"), element),
              own(entry.get("binding"), element),
              own(entry.get("shells"), element)));
    }
    return new Migdal(shells);
  }

  private static Field own(Field field, String element) {
    return field.hasKeys() ? field.get(element) : field;
  }

  private List<Migdal.Shell> shells(
      String element, int protons, Field table, Field binding, Field chosen) {
    if (chosen.items().isEmpty()) {
      throw chosen.error(
          "must list the principal quantum numbers that count, as in [3, 4]; in a liquid or a"
              + " crystal, the outermost shells are not those of a free atom");
    }
    TableEntry entry = TableEntry.of(table);
    List<String> titles = entry.titles(List.of(ENERGY));
    List<String> names =
        titles.stream().map(String::strip).filter(title -> title.matches(SHELL)).toList();
    if (names.isEmpty() || titles.stream().noneMatch(ENERGY::isCalled)) {
      throw InputException.in(
          entry.path(),
          "needs a header with a column such as 3_1 for each shell, and one called E for the"
              + " electron's energy in eV");
    }
    Map<String, Double> bindings = bindings(element, binding);
    int period = 1 + (int) Arrays.stream(PERIODS).filter(end -> end < protons).count();
    if (!names.containsAll(bindings.keySet())
        || names.stream().anyMatch(name -> principal(name) > period)) {
      throw table.error(
          "has the shells " + String.join(", ", names) + ", which are not those of " + element);
    }
    Set<Integer> wanted = new TreeSet<>();
    for (Field each : chosen.items()) {
      wanted.add((int) each.whole(1, 7));
      if (names.stream().noneMatch(name -> principal(name) == each.whole(1, 7))) {
        throw each.error("the table of " + element + " has no such shell");
      }
    }
    List<Migdal.Shell> shells = new ArrayList<>();
    for (String name : names.stream().filter(each -> wanted.contains(principal(each))).toList()) {
      Double kev = bindings.get(name);
      if (kev == null) {
        throw binding.error("has no binding energy for the shell " + name + " of " + element);
      }
      shells.add(shell(entry, name, kev));
    }
    return shells;
  }

  private static int principal(String shell) {
    return shell.charAt(0) - '0';
  }

  private Migdal.Shell shell(TableEntry entry, String name, double binding) {
    WholeTable table =
        tables.read(
            entry,
            List.of(
                ENERGY,
                Column.of("probability", Column.Kind.NUMBER, Column.Need.REQUIRED)
                    .choose(new Column.Choice(name, 0))),
            -1,
            Conventions.NONE);
    List<WholeTable.Row> rows = new ArrayList<>(table.goodRows());
    rows.sort(Comparator.comparingDouble(row -> row.numbers()[0]));
    double unit = entry.hasEnergyUnit(table, 0) ? 1 : KEV_PER_EV;
    double[] kev = rows.stream().mapToDouble(row -> unit * row.numbers()[0]).toArray();
    double[] entries = rows.stream().mapToDouble(row -> row.numbers()[1]).toArray();
    for (int i = 0; i < kev.length; i++) {
      if (kev[i] <= (i == 0 ? 0 : kev[i - 1])) {
        throw table.error(rows.get(i), "each energy must be above 0, and stand once");
      }
      if (entries[i] < 0 || entries[i] > LARGEST_ENTRY) {
        throw table.error(
            rows.get(i),
            Digits.of(entries[i])
                + " is no probability as Ibe and others give them, for an electron's momentum of 1"
                + " eV");
      }
    }
    tables.addCopied(
        entry.field(),
        table.file(),
        rows.size()
            + " rows of Migdal's probabilities, up to "
            + Digits.of(Arrays.stream(kev).max().orElse(0))
            + " keV",
        Map.of(),
        kev,
        entries);
    return entry.field().checked(() -> Migdal.Shell.ofTable(binding, kev, entries));
  }

  /** In keV, by shell. */
  private Map<String, Double> bindings(String element, Field field) {
    TableEntry entry = TableEntry.of(field);
    WholeTable table = tables.read(entry, OF_BINDING, 1, Conventions.NONE);
    double unit = entry.hasEnergyUnit(table, 1) ? 1 : KEV_PER_EV;
    Map<String, Double> kev = new TreeMap<>();
    for (WholeTable.Row row : table.goodRows()) {
      double value = unit * row.numbers()[1];
      if (!row.labels().get(0).matches(SHELL) || !(value > 0 && value < LARGEST_BINDING)) {
        throw table.error(row, "is not a shell such as 3_1 with its binding energy in eV");
      }
      if ((!table.present().get(2) || row.labels().get(2).equals(element))
          && kev.put(row.labels().get(0), value) != null) {
        throw table.error(row, "this shell stands twice");
      }
    }
    if (kev.isEmpty()) {
      throw InputException.in(table.file().path(), "holds no row of " + element);
    }
    // Without a unit, keV would pass for eV.
    if (kev.values().stream().allMatch(each -> each < 10 * KEV_PER_EV)) {
      throw InputException.in(
          table.file().path(),
          "holds no binding energy of "
              + element
              + " that reaches 10 eV; if they are in keV, say so in the header");
    }
    tables.addCopied(
        field,
        table.file(),
        table.description(),
        Map.of(),
        kev.values().stream().mapToDouble(each -> each).toArray());
    return kev;
  }
}
