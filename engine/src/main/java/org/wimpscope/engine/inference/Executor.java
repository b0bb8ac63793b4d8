package org.wimpscope.engine.inference;

import java.util.List;

/** Runs toys, on any threads or machines. Each is seeded, so the results do not depend on which. */
@FunctionalInterface
public interface Executor {
  /** In the order of the batches. */
  List<double[]> run(List<ToyBatch> batches);

  /** The statistics of each of so many toys, which are run in batches of some size. */
  default List<double[]> simulate(ToyBatch.Experiment experiment, int toys, int batchSize) {
    return ToyBatch.byToy(run(ToyBatch.split(experiment, toys, batchSize)), toys);
  }
}
