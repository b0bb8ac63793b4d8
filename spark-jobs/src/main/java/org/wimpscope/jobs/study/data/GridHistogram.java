package org.wimpscope.jobs.study.data;

import java.util.Arrays;
import java.util.List;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.tables.TableEntry;

/** Counts in the bins of a detector's observables, in place of its events. */
public record GridHistogram(TableEntry entry, Grid grid) implements Binned {
  @Override
  public String key() {
    return "histogram";
  }

  @Override
  public Read read(Storage storage, DetectorSpec detector, boolean skipBadRows) {
    CellFile read = CellFile.read(entry, grid.whole());
    for (int cell = 0; cell < read.values().length; cell++) {
      double count = read.values()[cell];
      if (!read.unit().isCount() || Math.abs(count - Math.rint(count)) > 1e-6) {
        throw InputException.in(
            entry.path(),
            "the bin "
                + grid.whole().where(cell)
                + " holds "
                + Digits.of(count)
                + ", but a histogram holds whole events as they were recorded");
      }
    }
    double[] counts = Arrays.stream(grid.crop(read.values())).map(Math::rint).toArray();
    Summary exclusions = new Summary(detector.setup().bins().count());
    exclusions.exclude(Exclusion.ENERGY_RANGE, read.values().length - counts.length);
    return new Read(
        Observation.ofCells(detector.setup(), counts, exclusions),
        List.of(),
        read.file(),
        Digits.of(Vectors.sum(counts))
            + " events in "
            + Storage.display(read.file().path())
            + "\n    "
            + read.description());
  }
}
