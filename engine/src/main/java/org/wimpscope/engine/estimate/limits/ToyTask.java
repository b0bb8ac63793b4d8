package org.wimpscope.engine.estimate.limits;

import org.wimpscope.engine.inference.Executor;
import org.wimpscope.engine.inference.ToyBatch;

/** A batch of toys as a piece of work. */
public record ToyTask(ToyBatch batch) implements Workers.Simulation {
  public static Executor executor(Workers workers) {
    return batches -> workers.run(batches.stream().map(ToyTask::new).toList());
  }

  @Override
  public boolean isLong() {
    return true;
  }

  @Override
  public double[] run() {
    return batch.run();
  }
}
