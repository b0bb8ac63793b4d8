package org.wimpscope.engine.model;

import java.util.List;

/** Takes recoils from thin slices of energy to a detector's cells. Thread-safe. */
interface Recorder {
  /** Of the slices, in keV: energies after any quenching. */
  double[] edges();

  /** Equal for the elements whose recoils are recorded alike. */
  int groupOf(String element);

  /** From some spectra of one element by slice to the same by cell. */
  double[][] record(String element, double[][] bySlice);

  /** Wider slices that still resolve a signal in some bins, as indices among the edges. */
  int[] wideSlices(Bins bins, Fineness fineness);

  /** By element, wide slice and bin: the share of the recoils that is recorded there. */
  double[][][] shares(List<String> elements, int[] slices, Bins bins);

  /** The least energy in keV from which recoils can be trusted to reach some cells. */
  double lowestSeen(DetectorModel.CellRange cells);

  /** True if it records as another does from which it was derived. */
  boolean recordsAs(Recorder stated);
}
