package org.wimpscope.jobs.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.results.Json;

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
        JsonNode results =
            Json.parse(
                new String(
                    Cli.STORAGE.read(root + "/out/results.json", Integer.MAX_VALUE),
                    StandardCharsets.UTF_8));
        assertEquals(expected, Cli.withoutRun(results));
        assertEquals(filesRead, results.at("/run/files_read").asInt());
      }
    }
  }
}
