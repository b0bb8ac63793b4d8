package org.wimpscope.engine.estimate.limits;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Runs independent pieces of work. Each is seeded, so its result does not depend on who runs it.
 */
@FunctionalInterface
public interface Workers {
  /** Raise it when a simulation would give other results: stored ones are then worked out anew. */
  int VERSION = 2;

  /** One after the other, as within a task of an ensemble. */
  Workers INLINE = tasks -> tasks.stream().map(Task::run).toList();

  /** On all of this machine's cores. */
  Workers THREADS = tasks -> tasks.parallelStream().map(Task::run).toList();

  /** A piece of work. */
  @FunctionalInterface
  interface Task {
    double[] run();
  }

  /** One that may simulate so many experiments that it is worth sending to a cluster. */
  interface Simulation extends Task, Serializable {
    boolean isLong();

    /** How many detectors it fits. */
    default int detectors() {
      return 1;
    }
  }

  /** Many like analyses, each named by its index. It and its results can be sent to a cluster. */
  interface Job<T extends Serializable> extends Serializable {
    T run(int index);
  }

  /** The results of the indices from 0 to a count, in order. The words say what is being done. */
  default <T extends Serializable> List<T> map(String what, Job<T> job, int count) {
    return IntStream.range(0, count).parallel().mapToObj(job::run).toList();
  }

  /** The results, in the order of the tasks. */
  List<double[]> run(List<? extends Task> tasks);
}
