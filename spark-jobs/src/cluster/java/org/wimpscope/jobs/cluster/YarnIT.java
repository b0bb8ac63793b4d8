package org.wimpscope.jobs.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.io.Storage;

/**
 * Hadoop's mini clusters, with HDFS as the default file system. Expected: the local result,
 * exactly.
 */
class YarnIT {
  @TempDir Path folder;

  private static Configuration yarnSettings(Configuration hdfs) {
    Configuration settings = new YarnConfiguration(hdfs);
    Stream.of(
            "yarn.resourcemanager.hostname",
            "yarn.resourcemanager.bind-host",
            "yarn.nodemanager.hostname",
            "yarn.nodemanager.bind-host")
        .forEach(key -> settings.set(key, "127.0.0.1"));
    // The mini HDFS names a class here that Spark's jars lack.
    settings.set(
        "net.topology.node.switch.mapping.impl", "org.apache.hadoop.net.ScriptBasedMapping");
    settings.setBoolean("yarn.nodemanager.disk-health-checker.enable", false);
    settings.setInt("yarn.minicluster.yarn.nodemanager.resource.memory-mb", 8192);
    settings.setInt("yarn.resourcemanager.am.max-attempts", 1);
    settings.set("yarn.scheduler.capacity.root.queues", "default");
    settings.setInt("yarn.scheduler.capacity.root.default.capacity", 100);
    settings.setInt("yarn.scheduler.capacity.maximum-am-resource-percent", 1);
    return settings;
  }

  private static List<Object> options(String mode, Object files) {
    String jars =
        "local:" + Sparks.OWN.resolve("jars/*") + ",local:" + Sparks.connector("spark-yarn_2.13");
    List<Object> options =
        new ArrayList<>(
            List.of(
                "--master", "yarn", "--deploy-mode", mode, "--num-executors", 1, "--files", files));
    Stream.of(
            "yarn.jars=" + jars,
            "yarn.report.interval=200ms",
            "yarn.appMasterEnv.SPARK_LOCAL_IP=127.0.0.1",
            "executorEnv.SPARK_LOCAL_IP=127.0.0.1",
            "yarn.appMasterEnv.JAVA_HOME=" + System.getProperty("java.home"),
            "executorEnv.JAVA_HOME=" + System.getProperty("java.home"))
        .forEach(each -> options.addAll(List.of("--conf", "spark." + each)));
    return options;
  }

  @Test
  void bothModesRunAShippedStudy() throws Exception {
    Path study = Archives.simulate(folder, 2e4, "parquet");
    // One table and one file of events are shipped with the study; the other events lie on HDFS.
    Path table = Files.copy(study.resolveSibling("tables/table-1.csv"), folder.resolve("live.csv"));
    Path more = Cli.write(folder.resolve("more.csv"), "detector,time,energy\nge,2010-05-05,7\n");
    String text = Cli.read(study).replace("tables/table-1.csv", "live.csv");
    JsonNode expected =
        Cli.withoutRun(
            Cli.results(
                "analyze",
                Cli.write(
                    folder.resolve("local.yaml"),
                    text.replace("[events]", "[parquet/events, more.csv]")),
                folder.resolve("local")));
    assertThat(text).contains("[events]");
    Path shipped =
        Cli.write(folder.resolve("study.yaml"), text.replace("[events]", "[/archive, more.csv]"));

    try (MiniDFSCluster hdfs =
            new MiniDFSCluster.Builder(new Configuration(), folder.resolve("hdfs").toFile())
                .numDataNodes(1)
                .build();
        MiniYARNCluster yarn = new MiniYARNCluster("wimpscope", 1, 1, 1);
        Sparks sparks = new Sparks(Sparks.OWN, folder, Sparks.connector("spark-yarn_2.13"))) {
      hdfs.waitActive();
      hdfs.getFileSystem()
          .copyFromLocalFile(
              new org.apache.hadoop.fs.Path(study.resolveSibling("events").toUri()),
              new org.apache.hadoop.fs.Path("/archive"));
      yarn.init(yarnSettings(hdfs.getFileSystem().getConf()));
      yarn.start();
      assertTrue(yarn.waitForNodeManagersToConnect(60_000));
      try (OutputStream out =
          Files.newOutputStream(
              Files.createDirectories(folder.resolve("hadoop")).resolve("core-site.xml"))) {
        yarn.getConfig().writeXml(out);
      }
      Files.copy(folder.resolve("hadoop/core-site.xml"), folder.resolve("hadoop/yarn-site.xml"));
      Map<String, String> variables =
          Map.of("HADOOP_CONF_DIR", folder.resolve("hadoop").toString());
      Storage storage = new Storage(hdfs.getFileSystem().getConf());

      for (String mode : List.of("client", "cluster")) {
        sparks
            .submit(
                variables,
                options(mode, shipped + "," + table + "," + more),
                "analyze",
                "study.yaml",
                "--out",
                mode)
            .finish(0);
        assertEquals(expected, Cli.withoutRun(Archives.results(storage, storage.qualify(mode))));
      }
      // It needs no Spark, yet YARN must see it succeed; and a fault must show as a failure.
      Path truth = folder.resolve("truth.yaml");
      assertThat(
              sparks
                  .submit(
                      variables,
                      options("cluster", truth),
                      "predict",
                      "truth.yaml",
                      "--out",
                      "/predicted")
                  .finish(0))
          .contains("final status: SUCCEEDED");
      assertEquals(
          "predict",
          Archives.results(storage, storage.qualify("/predicted")).get("command").asText());
      assertThat(
              sparks
                  .submit(
                      variables,
                      options("cluster", truth),
                      "analyze",
                      "truth.yaml",
                      "--out",
                      "/none")
                  .finish(1))
          .contains("final status: FAILED");
    }
  }
}
