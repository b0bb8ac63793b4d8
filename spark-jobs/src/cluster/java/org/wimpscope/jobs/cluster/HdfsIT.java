package org.wimpscope.jobs.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.spark.LocalFold;

class HdfsIT {
  /** Expected: the same truth simulated and analysed on the local disk. */
  @Test
  void studyArchiveStoreAndResultsAllLiveOnHdfs(@TempDir Path folder) throws IOException {
    JsonNode expected =
        Cli.withoutRun(
            Cli.results(
                "analyze", Archives.simulate(folder, 2e4, "parquet"), folder.resolve("local")));
    try (MiniDFSCluster cluster =
        new MiniDFSCluster.Builder(new Configuration(), folder.resolve("hdfs").toFile())
            .numDataNodes(1)
            .build()) {
      cluster.waitActive();
      String root = "hdfs://127.0.0.1:" + cluster.getNameNodePort();
      Cli simulated = Cli.run("simulate", folder.resolve("truth.yaml"), "--out", root + "/archive");
      assertEquals(0, simulated.status(), simulated.err());
      for (int filesRead : new int[] {40, 0, 1}) {
        if (filesRead == 1) {
          cluster
              .getFileSystem()
              .setTimes(
                  new org.apache.hadoop.fs.Path(
                      "/archive/events/detector=ge/year=2010/part-00000.parquet"),
                  1000,
                  -1);
        }
        Cli run =
            Cli.run(
                "analyze",
                root + "/archive/study.yaml",
                "--out",
                root + "/out",
                "--store",
                root + "/store",
                "--prune");
        assertEquals(0, run.status(), run.err());
        JsonNode results = Archives.results(Cli.STORAGE, root + "/out");
        assertEquals(expected, Cli.withoutRun(results));
        assertEquals(filesRead, results.at("/run/files_read").asInt());
      }
    }
  }

  /** WebHDFS never has bytes at hand at a member's end. Expected: the rows written. */
  @Test
  void gzipOfManyMembersIsReadWholeOverWebHdfs(@TempDir Path folder) throws IOException {
    try (MiniDFSCluster cluster =
        new MiniDFSCluster.Builder(new Configuration(), folder.resolve("hdfs").toFile())
            .numDataNodes(1)
            .build()) {
      cluster.waitActive();
      try (OutputStream out =
          cluster.getFileSystem().create(new org.apache.hadoop.fs.Path("/e.csv.gz"))) {
        Random random = new Random(1);
        for (int member = 0; member < 5000; member++) {
          ByteArrayOutputStream bytes = new ByteArrayOutputStream();
          try (OutputStream packed = new GZIPOutputStream(bytes)) {
            packed.write(
                random
                    .doubles(10, 5, 100)
                    .mapToObj(energy -> energy + "\n")
                    .collect(Collectors.joining())
                    .getBytes(StandardCharsets.UTF_8));
          }
          bytes.writeTo(out);
        }
      }
      Path study =
          Cli.write(
              folder.resolve("study.yaml"),
              "detectors: [{name: ge, target: Ge, energy_range: [5, 100], events:"
                  + " 'webhdfs://127.0.0.1:"
                  + cluster.getNameNode().getHttpAddress().getPort()
                  + "/e.csv.gz'}]");
      assertEquals(50_000, LocalFold.of(study).summaries().get("ge").events());
    }
  }
}
