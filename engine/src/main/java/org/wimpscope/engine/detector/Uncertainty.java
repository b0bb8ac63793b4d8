package org.wimpscope.engine.detector;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Curve;

/**
 * What is known only roughly of a detector, apart from the sizes and shapes of its backgrounds.
 *
 * @param exposure relative, as a parameter of its own; 0 for none
 * @param energyScale the same
 * @param effects all others
 */
public record Uncertainty(
    double exposure, double energyScale, List<Effect> effects, List<Anchored> tables)
    implements Serializable {
  public static final Uncertainty NONE = new Uncertainty(0, 0);

  /** What a factor can act on. */
  public enum Quantity {
    /** The signal, and the backgrounds that are given as rates. */
    EXPOSURE,
    /** The signal alone. */
    SIGNAL,
    /**
     * The energy of recoils and of lines before the resolution, and that of continua as recorded.
     */
    ENERGY_SCALE,
    /** The energies of both kinds of efficiency. */
    THRESHOLD,
    QUENCHING,
    RESOLUTION;

    /** As study files spell it. */
    public String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** A factor on one quantity; on the quenching of one element, unless that is null. */
  public record Effect(Quantity quantity, @Nullable String element, Nuisance nuisance)
      implements Serializable {}

  /**
   * A table that is known at some values of a named parameter, and goes straight between them.
   *
   * @param stated that at 0: the very object that the response holds
   * @param anchors rising, with 0 among them
   */
  public record Anchored(Curve stated, Nuisance nuisance, List<Double> anchors, List<Curve> tables)
      implements Serializable {
    @SuppressWarnings(
        "ReferenceEquality") // Another element may have an equal table without anchors.
    public boolean isOf(Curve table) {
      return table == stated;
    }
  }

  public Uncertainty {
    effects = List.copyOf(effects);
    tables = List.copyOf(tables);
  }

  public Uncertainty(double exposure, double energyScale) {
    this(exposure, energyScale, List.of(), List.of());
  }

  /** The effects, with the exposure's and the energy scale's own. */
  public List<Effect> all() {
    List<Effect> all = new ArrayList<>();
    if (exposure > 0) {
      all.add(new Effect(Quantity.EXPOSURE, null, Nuisance.of(null, exposure)));
    }
    if (energyScale > 0) {
      all.add(new Effect(Quantity.ENERGY_SCALE, null, Nuisance.of(null, energyScale)));
    }
    all.addAll(effects);
    return all;
  }
}
