package org.wimpscope.jobs.bench;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.DatasetCreationOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ForkJoinPool;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.summary.Fold;
import org.wimpscope.engine.summary.FoldPlan;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.format.RootWriter;
import org.wimpscope.jobs.spark.LocalFold;

/**
 * 10⁷ events from HDF5 and ROOT on one core, against jhdf's bare read of the two columns and the
 * fold.
 */
final class PackedBenchmark {
  private static final int EVENTS = 10_000_000;
  private static final int CHUNK = 1 << 16;
  private static final String BARE = "jhdf's read and the fold";

  private PackedBenchmark() {}

  static void run(Path folder, int rounds) throws Exception {
    SplittableRandom random = new SplittableRandom(1);
    double[] energies = Vectors.tabulate(EVENTS, i -> (float) (5 + 15 * random.nextExponential()));
    double[] seconds = Vectors.tabulate(EVENTS, i -> 1.6e9 + 15 * (i + random.nextDouble()));
    for (boolean isPacked : List.of(false, true)) {
      Path hdf5 = folder.resolve("events.h5");
      Files.deleteIfExists(hdf5);
      DatasetCreationOptions options =
          isPacked
              ? DatasetCreationOptions.builder().chunkDimensions(CHUNK).shuffle().deflate(1).build()
              : DatasetCreationOptions.DEFAULT;
      try (WritableHdfFile out = HdfFile.write(hdf5)) {
        out.putDataset("energy", energies, options);
        out.putDataset("time", seconds, options);
      }
      Cli.write(folder.resolve("events.root"), RootWriter.of(seconds, energies, 4000, isPacked));
      Path ofHdf5 = study(folder, "events.h5");
      Path ofRoot = study(folder, "events.root");
      Race race =
          new Race()
              .add("HDF5", () -> LocalFold.of(ofHdf5))
              .add("ROOT", () -> LocalFold.of(ofRoot))
              .add(BARE, () -> bare(hdf5))
              .run(2, rounds);
      for (String format : List.of("HDF5", "ROOT")) {
        race.report(format + (isPacked ? ", zlib" : ", uncompressed"), format, BARE);
      }
    }
  }

  private static Path study(Path folder, String file) {
    return Cli.write(
        folder.resolve(file + ".yaml"),
        "detectors: [{name: ge, target: Ge-76, energy_range: [5, 100], events: " + file + "}]");
  }

  /** jhdf unpacks chunks on all cores unless it is called from a pool of its own. */
  private static Summary bare(Path file) throws Exception {
    ForkJoinPool oneCore = new ForkJoinPool(1);
    try (HdfFile in = new HdfFile(file)) {
      Callable<Summary> work =
          () -> {
            double[] seconds = (double[]) in.getDatasetByPath("time").getData();
            long[] times = new long[seconds.length];
            Arrays.setAll(times, i -> Math.round(seconds[i] * 1e6));
            return new Fold(
                    new FoldPlan(
                        Setup.standard(Detector.ideal("ge", "Ge-76", 5, 100)), Span.ALL, false))
                .accept((double[]) in.getDatasetByPath("energy").getData(), times)
                .finish();
          };
      return oneCore.submit(work).get();
    } finally {
      oneCore.shutdown();
    }
  }
}
