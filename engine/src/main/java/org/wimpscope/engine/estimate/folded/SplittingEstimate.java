package org.wimpscope.engine.estimate.folded;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;

/**
 * The splitting in keV, fitted together with the mass in GeV.
 *
 * @param pieces68 of the splitting, whatever the mass
 * @param ridges the joint region, in parts that do not touch; each in order of the splitting
 */
public record SplittingEstimate(
    double value,
    double mass,
    @JsonProperty("pieces_68") List<Interval> pieces68,
    @JsonProperty("pieces_95") List<Interval> pieces95,
    List<List<Slice>> ridges) {
  /** The square roots of the χ² of two degrees of freedom that 68.3% and 95% lie below. */
  public static final double REACH_68 = 1.5152;

  public static final double REACH_95 = 2.4477;

  /**
   * The masses that go with one splitting. A mass m lies z² + (ln(m/mass)/logError)² from the
   * estimate in χ².
   *
   * @param z by how many errors this splitting lies above the estimate
   */
  public record Slice(double splitting, double mass, double logError, double z) {
    @JsonProperty("masses_68")
    public @Nullable Interval masses68() {
      return masses(REACH_68);
    }

    @JsonProperty("masses_95")
    public @Nullable Interval masses95() {
      return masses(REACH_95);
    }

    /** Null if the splitting lies outside the region. */
    public @Nullable Interval masses(double reach) {
      double factor = Math.exp(logError * Math.sqrt(reach * reach - z * z));
      return Math.abs(z) <= reach ? new Interval(mass / factor, mass * factor) : null;
    }

    /** A share of the way to another. */
    public Slice toward(Slice other, double share) {
      return new Slice(
          splitting + share * (other.splitting - splitting),
          mass * Math.pow(other.mass / mass, share),
          logError + share * (other.logError - logError),
          z + share * (other.z - z));
    }
  }

  /** The square root of a point's χ²; infinite beyond the ridges. */
  public double distance(double trialMass, double splitting) {
    double least = Double.POSITIVE_INFINITY;
    for (List<Slice> ridge : ridges) {
      for (int i = 1; i < ridge.size(); i++) {
        double share =
            (splitting - ridge.get(i - 1).splitting)
                / (ridge.get(i).splitting - ridge.get(i - 1).splitting);
        if (share >= 0 && share <= 1) {
          Slice here = ridge.get(i - 1).toward(ridge.get(i), share);
          least =
              Math.min(least, Math.hypot(here.z, Math.log(trialMass / here.mass) / here.logError));
        }
      }
    }
    return least;
  }
}
