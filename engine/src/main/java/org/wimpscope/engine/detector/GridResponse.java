package org.wimpscope.engine.detector;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.physics.Deposit;

/** How a signal falls into the cells of some observables. */
public sealed interface GridResponse extends Serializable {
  Observables observables();

  /** All its tables; their parameters count in this order. */
  List<CellTable> tables();

  /**
   * The chance that a recoil is recorded in each cell.
   *
   * @param element null for all
   * @param energies of the rows: true recoil energies in keV, rising
   */
  record Matrix(@Nullable String element, double[] energies, CellTable chances)
      implements Serializable {}

  /** The matrices of one kind of deposit. True energies count from low to high, in keV. */
  record Recording(Deposit deposit, List<Matrix> matrices, double low, double high)
      implements Serializable {
    public Recording {
      matrices = List.copyOf(matrices);
      Checks.require(low >= 0 && high > low, "the response has no recoil energy in this range");
    }

    public List<CellTable> tables() {
      return matrices.stream().map(Matrix::chances).toList();
    }
  }

  /** From the true energy, for one kind of deposit or for both. */
  record Matrices(Observables observables, List<Recording> recordings) implements GridResponse {
    public Matrices {
      recordings = List.copyOf(recordings);
    }

    @Override
    public List<CellTable> tables() {
      return recordings.stream().flatMap(each -> each.tables().stream()).toList();
    }
  }

  /**
   * Ready signals, which hold their own halo.
   *
   * @param masses of the rows, in GeV
   * @param rates in events per kg, day and cm² of the cross section
   */
  record Signals(Observables observables, List<Double> masses, CellTable rates)
      implements GridResponse {
    @Override
    public List<CellTable> tables() {
      return List.of(rates);
    }
  }
}
