package org.wimpscope.engine.simulate;

import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.wimpscope.engine.detector.DataKind;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Mesh;
import org.wimpscope.engine.model.Readout;

/** Draws the one count of a counting experiment, or the net events in each bin. Thread-safe. */
public final class BinnedGenerator {
  private final DataKind kind;
  private final Mesh mesh;
  private final Function<ToDoubleFunction<String>, double[]> cells;

  public BinnedGenerator(EventModel model) {
    Response response = model.setup().detector().response();
    kind = response.kind();
    mesh = Readout.of(model.configurations.get(0).model()).mesh();
    if (response.hasConstraints()) {
      VariedSources varied = new VariedSources(model, model.configurations.get(0));
      cells = normal -> varied.events(normal).all();
    } else {
      double[] expected = model.expectedCells();
      cells = normal -> expected;
    }
  }

  /** What is constrained is drawn anew, by a normal deviate for each name. */
  public double[] draw(UniformRandomProvider random, ToDoubleFunction<String> normal) {
    double[] means = cells.apply(normal);
    ZigguratSampler.NormalizedGaussian noise = ZigguratSampler.NormalizedGaussian.of(random);
    return Vectors.tabulate(
        kind.edges().size() - 1,
        i -> {
          double mean = mesh.between(means, kind.edges().get(i), kind.edges().get(i + 1));
          return kind.isNet()
              ? mean + kind.netErrors().get(i) * noise.sample()
              : (double) Poisson.draw(mean, random);
        });
  }
}
