package org.wimpscope.jobs.spark;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.DataInput;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.jobs.io.Resources;
import org.wimpscope.jobs.store.Store;

/**
 * Sends long simulations, and many analyses, to Spark, if the store lacks them. The rest stays on
 * the driver, and so does all while Spark is {@link Cluster#isOptional optional}.
 */
public final class SparkWorkers implements Workers {
  /** Fewer analyses than this are done on the driver's own cores. */
  private static final int MANY = 32;

  /** From so many pairs of a detector and a signal, even limits without toys are sent. */
  private static final int MANY_FITS = 1000;

  private static final int MOST_TASKS = 256;

  /** The name of their progress. */
  private static final String TOYS = "toy experiments";

  private final Cluster cluster;
  private final @Nullable Store store;
  private final Consumer<String> warn;
  private final Set<String> keys = ConcurrentHashMap.newKeySet();

  /** Without a store. */
  public SparkWorkers(Cluster cluster) {
    this(cluster, null, warning -> {});
  }

  /** The warnings are about damaged entries. */
  public SparkWorkers(Cluster cluster, @Nullable Store store, Consumer<String> warn) {
    this.cluster = cluster;
    this.store = store;
    this.warn = warn;
  }

  /** Of the store's entries that were used so far. */
  public Stream<String> keys() {
    return keys.stream();
  }

  private enum Place {
    DRIVER,
    /** Each is worth a task of Spark, and an entry of the store. */
    ALONE,
    /** They are sent as one, so that what they share stays shared. */
    TOGETHER
  }

  private record Together(List<Task> tasks) implements Job<double[]> {
    @Override
    public double[] run(int index) {
      return tasks.get(index).run();
    }
  }

  @Override
  public List<double[]> run(List<? extends Task> tasks) {
    boolean areMany =
        !cluster.isOptional()
            && tasks.stream()
                    .mapToInt(task -> task instanceof Simulation each ? each.detectors() : 0)
                    .sum()
                >= MANY_FITS;
    List<Place> places = tasks.parallelStream().map(task -> place(task, areMany)).toList();
    Map<Place, Iterator<double[]>> results = new EnumMap<>(Place.class);
    for (Place place : places.stream().distinct().toList()) {
      List<Task> some =
          IntStream.range(0, tasks.size())
              .filter(i -> places.get(i) == place)
              .<Task>mapToObj(tasks::get)
              .toList();
      List<double[]> found =
          switch (place) {
            case DRIVER -> THREADS.run(some);
            case ALONE -> onSpark(some);
            case TOGETHER -> spread("limits", new Together(some), some.size());
          };
      results.put(place, found.iterator());
    }
    return places.stream().map(place -> requireNonNull(results.get(place)).next()).toList();
  }

  private Place place(Task task, boolean areMany) {
    if (!(task instanceof Simulation each)) {
      return Place.DRIVER;
    }
    if ((!areMany || store != null) && each.isLong()) {
      return Place.ALONE;
    }
    return areMany ? Place.TOGETHER : Place.DRIVER;
  }

  @Override
  public <T extends Serializable> List<T> map(String what, Job<T> job, int count) {
    if (count < MANY) {
      return Workers.super.map(what, job, count);
    }
    if (cluster.isOptional()) {
      return cluster.runHere(what, IntStream.range(0, count).boxed().toList(), job::run);
    }
    return spread(what, job, count);
  }

  private <T extends Serializable> List<T> spread(String what, Job<T> job, int count) {
    String key = UUID.randomUUID().toString();
    int tasks = Math.min(count, MOST_TASKS);
    List<byte[]> results =
        cluster.run(
            what,
            tasks,
            spark -> {
              Broadcast<byte[]> sent = spark.broadcast(SerializationUtils.serialize(job));
              return spark
                  .parallelize(IntStream.range(0, count).boxed().toList(), tasks)
                  .map(
                      index ->
                          SerializationUtils.serialize(
                              TaskCache.get(key, Job.class, () -> deserialize(sent.value()))
                                  .run(index)))
                  .collect();
            });
    return results.stream().map(SparkWorkers::<T>deserialize).toList();
  }

  /**
   * A stream looks for classes where its caller's are, and Spark's Commons Lang cannot see ours.
   */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  private static <T> T deserialize(byte[] bytes) {
    try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
      return (T) in.readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
  }

  private List<double[]> onSpark(List<Task> tasks) {
    List<Parcel> missing = new ArrayList<>();
    List<Optional<double[]>> stored = new ArrayList<>();
    for (Task task : tasks) {
      String key = store == null ? "" : keyOf((Simulation) task);
      keys.add(key);
      stored.add(
          Optional.ofNullable(
                  store == null
                      ? null
                      : store.load(Store.Shelf.TOYS, key, SparkWorkers::read, warn))
              .map(Store.Loaded::content));
      if (stored.get(stored.size() - 1).isEmpty()) {
        missing.add(new Parcel((Simulation) task, store, key));
      }
    }
    int slices = Math.min(missing.size(), MOST_TASKS);
    Iterator<double[]> fresh =
        missing.isEmpty()
            ? Collections.emptyIterator()
            : cluster.isOptional()
                ? cluster.runHere(TOYS, missing, Parcel::run).iterator()
                : cluster
                    .run(
                        TOYS,
                        slices,
                        spark -> spark.parallelize(missing, slices).map(Parcel::run).collect())
                    .iterator();
    return stored.stream().map(each -> each.orElseGet(fresh::next)).toList();
  }

  /** A simulation holds all that it depends on, so its bytes name it. */
  private static String keyOf(Simulation task) {
    return "toys "
        + Resources.version()
        + " "
        + VERSION
        + " "
        + Store.hash(SerializationUtils.serialize(task))
        + "\n";
  }

  private static double[] read(DataInput in) throws IOException {
    double[] values = new double[in.readInt()];
    for (int i = 0; i < values.length; i++) {
      values[i] = in.readDouble();
    }
    return values;
  }

  /** The one class that Kryo must know, whatever the task. */
  record Parcel(Simulation task, @Nullable Store store, String key) implements Serializable {
    double[] run() {
      double[] values = task.run();
      if (store != null) {
        store.save(
            Store.Shelf.TOYS,
            key,
            out -> {
              out.writeInt(values.length);
              for (double value : values) {
                out.writeDouble(value);
              }
            });
      }
      return values;
    }
  }
}
