package org.wimpscope.jobs.spark;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.InputException;

/** Spark, started when a command first needs it. */
public final class Cluster implements AutoCloseable {
  private final @Nullable String master;
  private final Progress progress;
  private @Nullable JavaSparkContext context;
  private boolean mayReadTables;

  /** A null master leaves the choice to spark-submit, and without that uses all local cores. */
  public Cluster(@Nullable String master, Progress progress) {
    this.master = master;
    this.progress = progress;
  }

  public Progress progress() {
    return progress;
  }

  /** The settings that the jobs need; other Spark settings stay as the user gave them. */
  public static SparkConf configuration(@Nullable String master) {
    SparkConf conf = new SparkConf();
    conf.setMaster(master != null ? master : conf.get("spark.master", "local[*]"))
        .setIfMissing("spark.app.name", "Wimpscope")
        .set("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
        .set("spark.kryo.registrator", Registrator.class.getName())
        .set("spark.kryo.registrationRequired", "true")
        .setIfMissing("spark.kryoserializer.buffer.max", "1g")
        .set("spark.ui.showConsoleProgress", "false");
    if (conf.get("spark.master").startsWith("local")) {
      // By default a task that runs out of memory ends its JVM, which here is the driver's.
      conf.setIfMissing("spark.executor.killOnFatalError.depth", "0")
          .setIfMissing("spark.ui.enabled", "false")
          .setIfMissing("spark.driver.host", "127.0.0.1");
    }
    return conf;
  }

  public JavaSparkContext spark() {
    if (context == null) {
      SparkConf conf = configuration(master);
      if (mayReadTables) {
        DataSources.configure(conf);
      }
      String url = conf.get("spark.master");
      if (!url.matches(
          "local(\\[(\\*|[1-9]\\d*)(, ?\\d+)?\\])?|local-cluster\\[.*|(spark|k8s)://.+|yarn")) {
        throw new InputException(
            "--master "
                + InputException.quote(url)
                + " is not local[N], spark://HOST:PORT, yarn or k8s://...");
      }
      if (!ByteBuffer.class.getModule().isOpen("java.nio", Cluster.class.getModule())) {
        throw new InputException(
            "Java was started without the --add-opens options that Kryo needs; pass"
                + " --properties-file conf/spark-defaults.conf to spark-submit");
      }
      String[] jar = JavaSparkContext.jarOfClass(Cluster.class);
      if (!conf.contains("spark.submit.deployMode") && !url.matches("local(\\[.*)?")) {
        conf.setJars(
            Stream.concat(
                    Arrays.stream(jar),
                    Arrays.stream(System.getProperty("wimpscope.jars", "").split(",")))
                .filter(each -> !each.isEmpty())
                .toArray(String[]::new));
      }
      context = new JavaSparkContext(conf);
      context
          .sc()
          .addSparkListener(
              new SparkListener() {
                @Override
                public void onTaskEnd(SparkListenerTaskEnd end) {
                  if (end.taskInfo().successful()) {
                    progress.advance();
                  }
                }
              });
    }
    return context;
  }

  /** To be called before Spark starts, if its data sources may be used. */
  public void allowTables() {
    mayReadTables = true;
  }

  /** True in a driver that YARN started, which fails unless it starts Spark, and soon. */
  public static boolean isYarnDriver() {
    return "yarn".equals(System.getProperty("spark.master"))
        && "cluster".equals(System.getProperty("spark.submit.deployMode"));
  }

  /**
   * True if nobody has named a master. Spark would then run on this machine's cores, which threads
   * reach some seconds sooner, and without copying their work.
   */
  boolean isOptional() {
    return master == null && System.getProperty("spark.master") == null;
  }

  /**
   * Runs some tasks on this machine's cores, and shows how far they are. The results are in order.
   */
  <T, R> List<R> runHere(String what, List<T> tasks, Function<T, R> task) {
    progress.start(what, tasks.size());
    try {
      return tasks.parallelStream()
          .map(
              each -> {
                R result = task.apply(each);
                progress.advance();
                return result;
              })
          .toList();
    } finally {
      progress.finish();
    }
  }

  /** The cores of a local run, or spark.default.parallelism; else null. */
  @Nullable Integer statedCores() {
    JavaSparkContext spark = spark();
    return spark.isLocal() || spark.getConf().contains("spark.default.parallelism")
        ? spark.defaultParallelism()
        : null;
  }

  /** Runs a job of some tasks, and shows how far it is. */
  <T> T run(String what, int tasks, Function<JavaSparkContext, T> job) {
    JavaSparkContext spark = spark();
    progress.start(what, tasks);
    try {
      return job.apply(spark);
    } finally {
      progress.finish();
    }
  }

  /** Spark's version, if it was started. */
  public @Nullable String version() {
    return context == null ? null : context.version();
  }

  /** The user's fault behind a failure, such as that of a task; null if there is none. */
  public static @Nullable InputException inputFault(Throwable failure) {
    return ExceptionUtils.throwableOfType(failure, InputException.class);
  }

  @Override
  public void close() {
    progress.hide();
    if (context != null) {
      context.close();
    }
  }
}
