package org.wimpscope.engine.inference;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The toys of an experiment that have the numbers [first, end). It can be sent to a cluster. */
public record ToyBatch(Experiment experiment, int first, int end) implements Serializable {
  /** All that some toys depend on. */
  public interface Experiment extends Serializable {
    /** For one thread: from a toy's number, which seeds it, to equally many statistics each. */
    IntFunction<double[]> toys();
  }

  /** So many toys, in batches of some size. */
  public static List<ToyBatch> split(Experiment experiment, int toys, int size) {
    return IntStream.iterate(0, first -> first < toys, first -> first + size)
        .mapToObj(first -> new ToyBatch(experiment, first, Math.min(toys, first + size)))
        .toList();
  }

  /** The statistics of one toy after the other. */
  public double[] run() {
    return IntStream.range(first, end)
        .mapToObj(experiment.toys())
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  /** By toy, from the results of all batches of so many toys. */
  public static List<double[]> byToy(List<double[]> results, int toys) {
    double[] all = results.stream().flatMapToDouble(Arrays::stream).toArray();
    int width = all.length / toys;
    return IntStream.range(0, toys)
        .mapToObj(toy -> Arrays.copyOfRange(all, toy * width, (toy + 1) * width))
        .toList();
  }
}
