package org.wimpscope.jobs.archive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.Fold;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.study.tables.Calibration;
import org.wimpscope.jobs.study.tables.Cut;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.ColumnBuffer;
import org.wimpscope.jobs.table.Conventions;

/** One detector's way through one part: calibration, cuts, the fold and the fingerprint. */
final class Lane {
  /** Arrays that the lanes of a part use in turn. */
  record Scratch(double[] energies, boolean[] passes, boolean[] passesOne) {
    Scratch() {
      this(new double[Batch.CAPACITY], new boolean[Batch.CAPACITY], new boolean[Batch.CAPACITY]);
    }
  }

  final String name;
  final Fold fold;
  final List<BadRow> badRows = new ArrayList<>();
  private final Batch batch;
  private final List<Cut> cuts;
  private final @Nullable Calibration calibration;
  private final @Nullable RunCalibration ofRuns;
  private final FloatEdges energyEdges;
  private final List<FloatEdges> cutEdges;
  private final BitSet[] keptLabels;
  private final int[] judged;
  private final @Nullable GridPositions grid;
  private final Fingerprinter fingerprinter = new Fingerprinter();
  private final CutEffects effects = new CutEffects();
  private final CutEffects.Marker eventHours = new CutEffects.Marker(effects.withEvents);

  /** By cut; null for one on the energy, which removes no time. */
  private final CutEffects.@Nullable Marker[] removedHours;

  private final Detector detector;

  /** Of a sample whose events have weights; else null. */
  final @Nullable WeightSums weights;

  private final int weightColumn;

  /** The place of the weights among the batch's columns is −1 if there are none. */
  Lane(RowSelection selection, Fold fold, Batch batch, int weightColumn) {
    this.weightColumn = weightColumn;
    this.fold = fold;
    this.batch = batch;
    name = selection.name();
    cuts = selection.cuts();
    keptLabels = cuts.stream().map(cut -> new BitSet()).toArray(BitSet[]::new);
    judged = new int[cuts.size()];
    calibration = selection.calibration();
    detector = selection.setup().detector();
    Observables observables = detector.response().observables();
    grid = observables == null ? null : new GridPositions(observables, batch, cuts.size());
    weights =
        weightColumn < 0
            ? null
            : new WeightSums(observables == null ? Cells.COUNT : observables.cells());
    Runs runs = detector.response().runs();
    ofRuns = runs == null ? null : new RunCalibration(runs, fold);
    energyEdges =
        new FloatEdges(
            DoubleStream.concat(
                DoubleStream.concat(
                    selection.energyEdges(),
                    runs == null ? DoubleStream.empty() : RunCalibration.edges(runs)),
                cuts.stream().filter(this::isOnEnergy).flatMapToDouble(FloatEdges::of)),
            batch.column(Pass.ENERGY).energyUnit());
    cutEdges =
        cuts.stream()
            .map(
                cut ->
                    new FloatEdges(
                        isOnEnergy(cut) ? DoubleStream.empty() : FloatEdges.of(cut),
                        Conventions.EnergyUnit.KEV))
            .toList();
    removedHours =
        cuts.stream()
            .map(cut -> isOnEnergy(cut) ? null : new CutEffects.Marker(effects.of(cut.column())))
            .toArray(CutEffects.Marker[]::new);
    fold.watch(this::see);
  }

  private void see(double[] energies, long @Nullable [] times, int count) {
    fingerprinter.add(grid == null ? energies : grid.fractions(energies, count), times, count);
    for (int i = 0; times != null && !effects.removed.isEmpty() && i < count; i++) {
      eventHours.add(times[i]);
    }
  }

  private boolean isOnEnergy(Cut cut) {
    return grid == null && cut instanceof Cut.Numeric && cut.column().equals("energy");
  }

  /** See {@link Fold#verdict}. */
  @Nullable Exclusion verdict(double minEnergy, double maxEnergy, @Nullable Span times) {
    return calibration != null || grid != null || ofRuns != null
        ? null
        : fold.verdict(
            energyEdges.snap(minEnergy), energyEdges.snap(maxEnergy), times, !cuts.isEmpty());
  }

  /** `source` gives the batch's row behind each entry; null if they are the same. */
  void accept(
      double[] asRead,
      long @Nullable [] times,
      int @Nullable [] source,
      int from,
      int to,
      Scratch scratch) {
    double[] energies = asRead;
    if (grid != null) {
      energies = scratch.energies;
      grid.fill(energies, source, from, to);
    } else if (calibration != null || energyEdges.isMet(asRead, from, to)) {
      energies = scratch.energies;
      for (int at = from; at < to; at++) {
        energies[at] =
            calibration == null ? energyEdges.snap(asRead[at]) : calibration.kev(asRead[at]);
      }
    }
    if (ofRuns != null && times != null) {
      ofRuns.apply(energies, times, from, to, scratch.energies);
      energies = scratch.energies;
    }
    boolean[] passes = scratch.passes;
    boolean[] own = scratch.passesOne;
    if (!cuts.isEmpty()) {
      Arrays.fill(passes, from, to, true);
    }
    for (int c = 0; c < cuts.size(); c++) {
      ColumnBuffer column = batch.column(Pass.FIRST_CUT + c);
      if (cuts.get(c) instanceof Cut.Numeric cut) {
        FloatEdges edges = cutEdges.get(c);
        double[] values = isOnEnergy(cut) ? energies : column.numbers();
        int[] rows = isOnEnergy(cut) ? null : source;
        for (int at = from; at < to; at++) {
          own[at] = cut.passes(edges.snap(values[rows == null ? at : rows[at]]));
        }
      } else {
        BitSet kept = keptLabels(c, column.names());
        int[] labels = column.labels();
        for (int at = from; at < to; at++) {
          own[at] = kept.get(labels[source == null ? at : source[at]]);
        }
      }
      for (int at = from; at < to; at++) {
        passes[at] &= own[at];
      }
      CutEffects.Marker removed = removedHours[c];
      for (int at = from; removed != null && at < to; at++) {
        if (!own[at] && energies[at] >= detector.low() && energies[at] < detector.high()) {
          if (times == null) {
            effects.removedUndated.add(cuts.get(c).column());
            break;
          }
          removed.add(times[at]);
        }
      }
    }
    fold.accept(energies, times, cuts.isEmpty() ? null : passes, from, to);
    if (weights != null) {
      addWeights(weights, energies, cuts.isEmpty() ? null : passes, source, from, to);
    }
  }

  private void addWeights(
      WeightSums sums,
      double[] energies,
      boolean @Nullable [] passes,
      int @Nullable [] source,
      int from,
      int to) {
    double[] column = batch.column(weightColumn).numbers();
    Cells cells = Cells.of(detector);
    for (int at = from; at < to; at++) {
      if ((passes == null || passes[at])
          && energies[at] >= detector.low()
          && energies[at] < detector.high()) {
        sums.add(
            grid != null
                ? (int) energies[at]
                : Math.min(Cells.COUNT - 1, (int) cells.position(energies[at])),
            column[source == null ? at : source[at]]);
      }
    }
  }

  /** Of a cut on texts. Each name is judged once. */
  private BitSet keptLabels(int cut, List<String> names) {
    for (; judged[cut] < names.size(); judged[cut]++) {
      keptLabels[cut].set(judged[cut], ((Cut.Text) cuts.get(cut)).passes(names.get(judged[cut])));
    }
    return keptLabels[cut];
  }

  PartResult.Section finish() {
    Summary summary = fold.finish();
    for (int c = 0; c < cuts.size(); c++) {
      if (cuts.get(c) instanceof Cut.Text cut) {
        batch.column(Pass.FIRST_CUT + c).names().stream()
            .filter(cut.values()::contains)
            .forEach(effects.textsOf(cut.column())::add);
      }
    }
    return new PartResult.Section(summary, badRows, fingerprinter.finish(summary), effects);
  }
}
