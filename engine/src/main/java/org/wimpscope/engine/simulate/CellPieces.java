package org.wimpscope.engine.simulate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.wimpscope.engine.physics.Nucleus;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Setup;

/**
 * A detector's cells, cut at the edges of its energy bins: the way from counts to {@link BinSums}.
 */
public final class CellPieces {
  /** The part of a cell that lies in one bin; its events are taken to lie at its centre. */
  record Piece(int cell, int bin, double share, double x, double root, double inverseFormFactor) {
    void addTo(double[] sums, double events) {
      BinSums.addPowers(sums, bin * BinSums.SIZE, events, x);
      BinSums.addWeights(sums, bin * BinSums.SIZE, events, root, inverseFormFactor);
    }
  }

  final List<Piece> pieces = new ArrayList<>();
  private final Cells cells;
  private final int bins;

  /** Weights 1/F² stop at an energy in keV. */
  public CellPieces(Setup setup, double weightLimit) {
    cells = Cells.of(setup.detector());
    bins = setup.bins().count();
    Nucleus nucleus = setup.nucleus();
    // A cell of observables lies in one bin, and has no energy.
    int gridCells = setup.detector().gridCells();
    for (int cell = 0; cell < gridCells; cell++) {
      pieces.add(new Piece(cell, setup.bins().indexOf(cell), 1, 0, 1, 0));
    }
    for (int bin = 0; gridCells == 0 && bin < bins; bin++) {
      double from = cells.position(setup.bins().low(bin));
      double to = cells.position(setup.bins().high(bin));
      for (int cell = (int) from; cell < to; cell++) {
        double start = Math.max(from, cell);
        double end = Math.min(to, cell + 1);
        double energy = cells.energy((start + end) / 2);
        double inverse = energy < weightLimit ? 1 / nucleus.formFactorSquared(energy) : 0;
        pieces.add(
            new Piece(
                cell,
                bin,
                end - start,
                energy - setup.bins().centre(bin),
                Math.sqrt(energy),
                inverse));
      }
    }
  }

  /** The sums of expected cell counts, with the covariances taken from an energy up. */
  public List<BinSums> expectedSums(double[] counts, double covariancesFrom) {
    double[] all = new double[bins * BinSums.SIZE];
    double[] above = new double[all.length];
    double cut = cells.position(covariancesFrom);
    for (Piece piece : pieces) {
      double events = counts[piece.cell] * piece.share;
      piece.addTo(all, events);
      piece.addTo(above, events * Math.max(0, Math.min(1, piece.cell + 1 - cut)));
    }
    List<BinSums> sums = new ArrayList<>();
    for (int at = 0; at < all.length; at += BinSums.SIZE) {
      System.arraycopy(
          above,
          at + BinSums.WEIGHT_SQUARED,
          all,
          at + BinSums.WEIGHT_SQUARED,
          BinSums.SIZE - BinSums.WEIGHT_SQUARED);
      sums.add(new BinSums(Arrays.copyOfRange(all, at, at + BinSums.SIZE)));
    }
    return sums;
  }
}
