package org.wimpscope.engine.detector;

import java.io.Serializable;
import java.util.List;

/**
 * What a detector's data are, as far as its model must know.
 *
 * @param isControlRegion true if it records no signal, and only measures backgrounds
 * @param edges in keV, of the bins that the data must keep in every simulation and prediction: the
 *     one of a counting experiment, or those of net rates. Else there are none.
 * @param netErrors by those bins, in events, if a background has been subtracted; else none
 */
public record DataKind(boolean isControlRegion, List<Double> edges, List<Double> netErrors)
    implements Serializable {
  public static final DataKind EVENTS = new DataKind(false, List.of(), List.of());

  public DataKind {
    edges = List.copyOf(edges);
    netErrors = List.copyOf(netErrors);
  }

  /** True if its bins hold differences with normal errors, and no counts. */
  public boolean isNet() {
    return !netErrors.isEmpty();
  }

  /** True if it is one count without energies. */
  public boolean isCount() {
    return !edges.isEmpty() && !isNet();
  }
}
