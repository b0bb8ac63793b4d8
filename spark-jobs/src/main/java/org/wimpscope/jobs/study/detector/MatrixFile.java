package org.wimpscope.jobs.study.detector;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.format.TemplateFiles;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.data.CellFile;
import org.wimpscope.jobs.study.data.Grid;
import org.wimpscope.jobs.study.data.NumberedBins;
import org.wimpscope.jobs.study.tables.NumberedEntries;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.tables.TableEntry;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/**
 * A response as its files have it, for the bins that the cuts keep.
 *
 * @param energies of the rows in keV, rising
 */
record MatrixFile(double[] energies, double[][] rows) {
  /** Of one response or signal at all its anchors: 400 MB. */
  private static final long MAX_NUMBERS = 50_000_000;

  /** Of a text table; each thousand of its columns take a pass over it. */
  private static final int MAX_BINS = 10_000;

  /** A sum of chances in single precision may exceed 1 by this. */
  private static final double ROUNDING = 1e-4;

  /** What may stand before the bins, beside the energy. */
  private static final Pattern NO_BIN =
      Pattern.compile("(?i)|index|unnamed.*|.*(energy|kev).*|(e_?)?(low|high|min|max|start|end)");

  static void checkSize(Field field, long numbers) {
    if (numbers > MAX_NUMBERS) {
      throw field.error(
          "holds more than the limit of "
              + MAX_NUMBERS
              + " numbers; take fewer bins, rows or anchors");
    }
  }

  /** From a table with a row for each energy, or from a template for each. */
  static MatrixFile read(Field field, Grid grid, StudyTables tables, Map<String, Double> anchor) {
    TableEntry entry = TableEntry.of(field);
    if (!entry.keys().get("unit").isAbsent()) {
      throw entry.keys().get("unit").error("a response holds chances, which have no unit");
    }
    MatrixFile read =
        NumberedEntries.has(field, NumberedEntries.ENERGY)
            ? ofTemplates(entry, grid, tables, anchor)
            : ofTable(entry, grid, tables, anchor);
    if (read.energies.length < 2
        || read.energies[read.energies.length - 1] > DetectorReader.MAX_ENERGY) {
      throw field.error(
          "a response needs at least two energies, of at most "
              + Digits.of(DetectorReader.MAX_ENERGY)
              + " keV");
    }
    return read;
  }

  private static MatrixFile ofTemplates(
      TableEntry entry, Grid grid, StudyTables tables, Map<String, Double> anchor) {
    Conventions.EnergyUnit unit =
        requireNonNullElse(
            entry.conventions(Conventions.NONE).energyUnit(), Conventions.EnergyUnit.KEV);
    SortedMap<Double, Field> found = NumberedEntries.find(entry.field(), NumberedEntries.ENERGY);
    checkSize(entry.field(), (long) found.size() * grid.cells().length);
    List<double[]> rows = new ArrayList<>();
    for (Field each : found.values()) {
      CellFile row = CellFile.read(TableEntry.of(each), grid.whole());
      faultOf(row.values())
          .ifPresent(
              fault -> {
                throw InputException.in(row.file().path(), fault);
              });
      tables.addCopied(each, row.file(), row.description(), anchor, row.values());
      rows.add(grid.crop(row.values()));
    }
    return new MatrixFile(
        found.keySet().stream().mapToDouble(unit::toKev).toArray(), rows.toArray(double[][]::new));
  }

  private static Optional<String> faultOf(double[] chances) {
    double sum = Vectors.sum(chances);
    if (Arrays.stream(chances).anyMatch(each -> each < 0)) {
      return Optional.of("a bin cannot be negative");
    }
    return sum > 1 + ROUNDING
        ? Optional.of(
            "the chances of this energy add up to "
                + Digits.of(sum, 5)
                + ", which is above 1; a response holds the chance for each bin, not a density, a"
                + " count or per cent")
        : Optional.empty();
  }

  /** The last columns are the bins. */
  private static MatrixFile ofTable(
      TableEntry entry, Grid grid, StudyTables tables, Map<String, Double> anchor) {
    if (TemplateFiles.mayHold(entry.field().home().storage(), entry.file())) {
      throw entry
          .field()
          .error(
              "a response in HDF5 has a template for each energy; put {energy} into `file` or"
                  + " `dataset`");
    }
    if (grid.whole().cells() > MAX_BINS) {
      throw entry
          .field()
          .error(
              "a response of more than "
                  + MAX_BINS
                  + " bins needs a template for each energy; put {energy} into `file`");
    }
    List<String> titles = entry.titles();
    int before = titles.size() - grid.whole().cells();
    boolean isBare = titles.stream().allMatch(String::isEmpty);
    Column named = entry.choose(List.of(Column.energy(Column.Need.REQUIRED)), -1).get(0);
    if (before < 1
        || (before > 1 && named.chosen() == null && isBare)
        || titles.subList(0, Math.max(0, before)).stream()
                .filter(title -> !named.isCalled(title) && !NO_BIN.matcher(title).matches())
                .count()
            > (before == 1 ? 1 : 0)) {
      throw CellFile.mismatch(
          entry, titles.size() + " columns, of which one is the energy", grid.whole());
    }
    WholeTable table =
        CellFile.table(
            entry,
            List.of(
                named.chosen() == null && before == 1
                    ? named.choose(new Column.Choice("", 1))
                    : named));
    List<WholeTable.Row> lines = table.goodRows();
    int[] places =
        NumberedBins.places(entry.path(), titles.subList(before, titles.size()), grid.whole());
    double[][] rows = CellFile.block(entry, before + 1, titles.size());
    Arrays.setAll(rows, row -> Vectors.tabulate(places.length, bin -> rows[row][places[bin]]));
    double[] energies = Vectors.tabulate(rows.length, row -> lines.get(row).numbers()[0]);
    for (int row = 0; row < rows.length; row++) {
      Optional<String> fault =
          energies[row] < 0 || (row > 0 && energies[row] <= energies[row - 1])
              ? Optional.of("the energies must rise from row to row, and cannot be negative")
              : faultOf(rows[row]);
      if (fault.isPresent()) {
        throw table.error(lines.get(row), fault.get());
      }
    }
    tables.addCopied(
        entry.field(),
        table.file(),
        table.description()
            + "; the bins in the columns "
            + (before + 1)
            + " to "
            + titles.size()
            + NumberedBins.remark(places),
        anchor,
        Stream.concat(Stream.of(energies), Arrays.stream(rows)).toArray(double[][]::new));
    return new MatrixFile(energies, Arrays.stream(rows).map(grid::crop).toArray(double[][]::new));
  }
}
