package org.wimpscope.jobs.spark;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.wimpscope.engine.estimate.limits.Workers;

/**
 * Sends long simulations to Spark, which starts only if there are any. The rest stays on the
 * driver.
 */
public record SparkWorkers(Cluster cluster) implements Workers {
  @Override
  public List<double[]> run(List<? extends Task> tasks) {
    List<Boolean> isSent =
        tasks.parallelStream()
            .map(task -> task instanceof Simulation each && each.isLong())
            .toList();
    Map<Boolean, List<Task>> sorted =
        IntStream.range(0, tasks.size())
            .boxed()
            .collect(
                Collectors.partitioningBy(
                    isSent::get,
                    Collectors.mapping(i -> (Task) tasks.get(i), Collectors.toList())));
    Iterator<double[]> far = onSpark(requireNonNull(sorted.get(true))).iterator();
    Iterator<double[]> near = THREADS.run(requireNonNull(sorted.get(false))).iterator();
    return isSent.stream().map(sent -> sent ? far.next() : near.next()).toList();
  }

  private List<double[]> onSpark(List<Task> tasks) {
    List<Parcel> parcels = tasks.stream().map(task -> new Parcel((Simulation) task)).toList();
    return parcels.isEmpty()
        ? List.of()
        : cluster.run(
            "calibration",
            parcels.size(),
            spark ->
                spark
                    .parallelize(parcels, parcels.size())
                    .map(parcel -> parcel.task.run())
                    .collect());
  }

  /** The one class that Kryo must know, whatever the task. */
  record Parcel(Simulation task) implements Serializable {}
}
