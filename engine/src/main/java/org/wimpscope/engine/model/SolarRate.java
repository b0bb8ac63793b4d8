package org.wimpscope.engine.model;

import java.util.Optional;
import org.apache.commons.math3.util.MathArrays;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.math.Vectors;

/**
 * What a detector records of solar neutrinos in a range of energy.
 *
 * @param rate at one astronomical unit; for each kg and day, unless it has been scaled
 * @param uncertainty relative, from all that the study calls uncertain
 */
public record SolarRate(double rate, double uncertainty) {
  public SolarRate times(double factor) {
    return new SolarRate(factor * rate, uncertainty);
  }

  /** The sizes of several components may be wrong together, so their errors add in full. */
  static Optional<SolarRate> of(DetectorModel model, double low, double high) {
    ShapeSystematics systematics = model.systematics;
    double[] atAnchors = null;
    double ofSizes = 0;
    for (Background each : model.backgrounds().components()) {
      if (each.isSolar() && each.shape() instanceof Background.Scattering scattering) {
        double[] own =
            systematics.recorded(scattering.neutrinos()).stream()
                .mapToDouble(cells -> each.share() * model.readout.mesh().between(cells, low, high))
                .toArray();
        ofSizes += own[0] * uncertaintyOfSize(each);
        atAnchors = atAnchors == null ? own : MathArrays.ebeAdd(atAnchors, own);
      }
    }
    if (atAnchors == null || !(atAnchors[0] > 0)) {
      return Optional.empty();
    }
    double variance = Math.pow(ofSizes / atAnchors[0], 2);
    for (Sample.Factor each : Factors.on(model.setup().detector(), Uncertainty.Quantity.EXPOSURE)) {
      variance += each.slope() * each.slope();
    }
    for (int p = 0; p < systematics.parameters().size(); p++) {
      double largest = 0;
      for (int side : new int[] {-1, 1}) {
        double[] values = new double[systematics.parameters().size()];
        values[p] = systematics.parameters().get(p).clamp(side);
        largest =
            Math.max(
                largest,
                Math.abs(
                    Vectors.dot(systematics.morphing().weights(values), atAnchors) / atAnchors[0]
                        - 1));
      }
      variance += largest * largest;
    }
    return Optional.of(new SolarRate(atAnchors[0], Math.sqrt(variance)));
  }

  /** One that is free, or only a lower bound, may be off by all of itself. */
  private static double uncertaintyOfSize(Background component) {
    return component.hasFreeSize() || component.isLowerBound()
        ? 1
        : Math.sqrt(
            component.ofSize().stream().mapToDouble(each -> each.size() * each.size()).sum());
  }
}
