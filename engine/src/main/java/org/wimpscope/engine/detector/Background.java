package org.wimpscope.engine.detector;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.physics.Neutrinos;
import org.wimpscope.engine.physics.SolarFlux;

/**
 * One component of a detector's background, as recorded: no efficiency acts on it, unless it
 * follows that or is one of neutrinos.
 *
 * @param uncertainty of its size, relative: 0 if it is exact, and {@link #FREE} if only its shape
 *     is known
 * @param named further factors on its size; one of the size {@link #FREE} is not constrained
 * @param ofShape each bends it smoothly; the size is the root mean square of the relative change
 * @param followsScale false if an error of the energy scale leaves it where it is
 * @param halfLife in days; infinite if none is stated
 * @param share multiplies its stated size, within a {@link Selection} of the data that it was
 *     stated for
 * @param followsEfficiency true if it is stated as it is before the recorded efficiency
 * @param hasFreeHalfLife true if a fit in time finds its half-life
 * @param errors of each of its bins; null if those are exact
 */
public record Background(
    String name,
    Shape shape,
    double uncertainty,
    List<Nuisance> named,
    List<Nuisance> ofShape,
    boolean followsScale,
    double halfLife,
    double share,
    boolean followsEfficiency,
    boolean hasFreeHalfLife,
    @Nullable StatisticalErrors errors)
    implements Serializable {
  public static final double FREE = Double.POSITIVE_INFINITY;

  /** In place of an uncertainty: there is this much, and perhaps more of any shape. */
  public static final double AT_LEAST = -1;

  /** How the events are spread over the recorded energy in keV, and how many there are. */
  public sealed interface Shape extends Serializable {}

  /** In counts/day/kg/keV, averaged over the live time. */
  public record Rate(Curve curve) implements Shape {}

  /** exp(−E/scale), with a number of events in the energy range. */
  public record Exponential(double scale, double events) implements Shape {}

  /** A line as wide as the resolution, with a number of events in the energy range. */
  public record Line(double energy, double events) implements Shape {}

  /**
   * The one row of a table by cell of the observables.
   *
   * @param isRate true if it is for each kg and day; else it holds events
   */
  public record Template(CellTable table, boolean isRate) implements Shape {}

  /** Recoils from neutrinos, which go through the detector's model as a WIMP's do. */
  public record Scattering(Neutrinos neutrinos) implements Shape {}

  public Background {
    named = List.copyOf(named);
    ofShape = List.copyOf(ofShape);
  }

  /** As recorded, with a known half-life and exact bins. */
  public Background(
      String name,
      Shape shape,
      double uncertainty,
      List<Nuisance> named,
      List<Nuisance> ofShape,
      boolean followsScale,
      double halfLife,
      double share) {
    this(
        name,
        shape,
        uncertainty,
        named,
        ofShape,
        followsScale,
        halfLife,
        share,
        false,
        false,
        null);
  }

  /** As it is stated. */
  public Background(
      String name,
      Shape shape,
      double uncertainty,
      List<Nuisance> named,
      List<Nuisance> ofShape,
      boolean followsScale,
      double halfLife) {
    this(name, shape, uncertainty, named, ofShape, followsScale, halfLife, 1);
  }

  /** All that a copy may change. */
  private static final class Changes {
    String name;
    Shape shape;
    double uncertainty;
    List<Nuisance> named;
    List<Nuisance> ofShape;
    double halfLife;
    double share;
    boolean followsEfficiency;
    boolean hasFreeHalfLife;
    @Nullable StatisticalErrors errors;

    Changes(Background of) {
      name = of.name;
      shape = of.shape;
      uncertainty = of.uncertainty;
      named = of.named;
      ofShape = of.ofShape;
      halfLife = of.halfLife;
      share = of.share;
      followsEfficiency = of.followsEfficiency;
      hasFreeHalfLife = of.hasFreeHalfLife;
      errors = of.errors;
    }
  }

  private Background copy(Consumer<Changes> change) {
    Changes c = new Changes(this);
    change.accept(c);
    return new Background(
        c.name,
        c.shape,
        c.uncertainty,
        c.named,
        c.ofShape,
        followsScale,
        c.halfLife,
        c.share,
        c.followsEfficiency,
        c.hasFreeHalfLife,
        c.errors);
  }

  public Background times(double factor) {
    return copy(c -> c.share *= factor);
  }

  /** With another shape, and the errors of that. */
  public Background measured(Shape other, @Nullable StatisticalErrors ofOther) {
    return copy(
        c -> {
          c.shape = other;
          c.errors = ofOther;
        });
  }

  /** As it would be recorded with a perfect efficiency. */
  public Background beforeEfficiency() {
    return copy(c -> c.followsEfficiency = false);
  }

  /** If it decays: with its half-life left to a fit, and beside a steady part of free size. */
  public List<Background> withAnyDecay() {
    return decays()
        ? List.of(
            copy(
                c -> {
                  c.halfLife = Double.POSITIVE_INFINITY;
                  c.hasFreeHalfLife = true;
                }),
            copy(
                c -> {
                  c.name += " (steady part)";
                  c.uncertainty = FREE;
                  c.named = List.of();
                  c.ofShape = List.of();
                  c.halfLife = Double.POSITIVE_INFINITY;
                  c.hasFreeHalfLife = false;
                }))
        : List.of(this);
  }

  /** True if it has a half-life, known or not. */
  public boolean decays() {
    return hasFreeHalfLife || Double.isFinite(halfLife);
  }

  /** With only some of the constrained factors on its size. */
  Background withOnly(Predicate<Nuisance> isKept) {
    boolean losesOwn = uncertainty > 0 && !isFree() && !isKept.test(Nuisance.of(null, uncertainty));
    return copy(
        c -> {
          c.uncertainty = losesOwn ? 0 : uncertainty;
          c.named =
              named.stream().filter(each -> each.size() == FREE || isKept.test(each)).toList();
        });
  }

  /** True if a run's own efficiency acts on it. */
  public boolean passesTrigger() {
    return followsEfficiency || isOfNeutrinos();
  }

  /** Its mean rate during a period, over that at an earlier time; for solar neutrinos, at 1 AU. */
  public double courseOver(LiveTime.Period period, long origin) {
    return isSolar()
        ? SolarFlux.between(period.start(), period.end())
        : period.meanDecay(halfLife, origin);
  }

  /** Of a known shape, and with no parameter in common with anything else. */
  public Background(String name, Shape shape, double uncertainty) {
    this(name, shape, uncertainty, List.of(), List.of(), true, Double.POSITIVE_INFINITY);
  }

  /** All constrained factors on its size. */
  public List<Nuisance> ofSize() {
    List<Nuisance> all = new ArrayList<>(named);
    all.removeAll(normalisations());
    if (uncertainty > 0 && !isFree()) {
      all.add(Nuisance.of(null, uncertainty));
    }
    return all;
  }

  /** The free factors on its size, which it shares by their names. */
  public List<Nuisance> normalisations() {
    return named.stream().filter(each -> each.size() == FREE).toList();
  }

  /** True if only a fit can tell its size: it is free, or has a free factor. */
  public boolean hasFreeSize() {
    return isFree() || !normalisations().isEmpty();
  }

  /** A rate that is known exactly. */
  public static Background exact(Curve rate) {
    return new Background("background", new Rate(rate), 0);
  }

  /** True if its events are in proportion to the exposure. */
  public boolean isRate() {
    return shape instanceof Rate
        || shape instanceof Scattering
        || (shape instanceof Template template && template.isRate);
  }

  public boolean isOfNeutrinos() {
    return shape instanceof Scattering;
  }

  /** True if it follows the Earth's distance from the Sun. */
  public boolean isSolar() {
    return shape instanceof Scattering each && each.neutrinos.isSolar();
  }

  public boolean isLowerBound() {
    return uncertainty == AT_LEAST;
  }

  /** The parameters of a template's anchors. */
  public List<CellTable.Variation> variations() {
    return shape instanceof Template template ? template.table.variations() : List.of();
  }

  public boolean isFree() {
    return uncertainty == FREE;
  }
}
