package org.wimpscope.jobs.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Shell;

/**
 * S3A against S3Proxy on 127.0.0.1, which checks signatures. Only spark-submit has the AWS
 * variables, and the workers have none. Expected: the same commands on the local disk.
 */
class S3IT {
  private static final String SECRET = "dummy-secret-of-the-test";

  @TempDir Path folder;

  private Shell startMock(int port) throws Exception {
    Files.createDirectories(folder.resolve("s3/bucket"));
    Path settings =
        Cli.write(
            folder.resolve("s3proxy.conf"),
            String.join(
                "\n",
                "s3proxy.endpoint=http://127.0.0.1:" + port,
                "s3proxy.authorization=aws-v2-or-v4",
                "s3proxy.identity=dummy",
                "s3proxy.credential=" + SECRET,
                "s3proxy.ignore-unknown-headers=true",
                "jclouds.provider=filesystem",
                "jclouds.filesystem.basedir=" + folder.resolve("s3")));
    Shell mock =
        Shell.start(
            folder,
            Map.of(),
            Sparks.JAVA,
            "-Xmx300m",
            "-jar",
            Sparks.connector("s3proxy"),
            "--properties",
            settings);
    mock.await(() -> mock.printed().contains("Started Server"));
    return mock;
  }

  private static List<Object> options(String master, int port) {
    List<Object> options = new ArrayList<>(List.of("--master", master));
    Stream.of(
            "hadoop.fs.s3a.endpoint=http://127.0.0.1:" + port,
            "hadoop.fs.s3a.endpoint.region=us-east-1",
            "hadoop.fs.s3a.path.style.access=true",
            // The default chain would go on to ask the machine's metadata service.
            "hadoop.fs.s3a.aws.credentials.provider=org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
            "hadoop.fs.s3a.buffer.dir=s3a",
            "hadoop.fs.s3a.change.detection.mode=none",
            // Every task that outlasts the first gets a second attempt.
            "speculation.quantile=0.01",
            "speculation.multiplier=0.01",
            "speculation.interval=10ms",
            "speculation.minTaskRuntime=0",
            "speculation.efficiency.enabled=false")
        .forEach(each -> options.addAll(List.of("--conf", "spark." + each)));
    return options;
  }

  @Test
  void archiveStoreAndResultsAllLiveOnS3() throws Exception {
    JsonNode expected =
        Cli.withoutRun(
            Cli.results(
                "analyze", Archives.simulate(folder, 2e4, "parquet"), folder.resolve("local")));
    Path ensemble =
        Cli.write(
            folder.resolve("ensemble.yaml"),
            Cli.read(folder.resolve("truth.yaml")).replace("20000.0", "250")
                + "\nestimators: mass\nexperiments: 2500\n");
    JsonNode expectedEnsemble =
        Cli.withoutRun(Cli.results("ensemble", ensemble, folder.resolve("local-ensemble")));
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    Path bucket = folder.resolve("s3/bucket");
    try (Shell mock = startMock(port);
        Sparks sparks =
            new Sparks(
                Sparks.OWN, folder, Sparks.connector("hadoop-aws"), Sparks.connector("bundle"))) {
      String master = sparks.master();
      // Spark starts a second attempt only on a host of another name.
      sparks.worker(master, "127.0.0.1", "first");
      sparks.worker(master, "localhost", "second");
      Map<String, String> keys =
          Map.of(
              "AWS_ACCESS_KEY_ID",
              "dummy",
              "AWS_SECRET_ACCESS_KEY",
              SECRET,
              "AWS_EC2_METADATA_DISABLED",
              "true");
      List<Object> options = options(master, port);

      assertThat(
              sparks
                  .submit(
                      keys,
                      options,
                      "simulate",
                      folder.resolve("truth.yaml"),
                      "--out",
                      "s3a://bucket/archive",
                      "--verbose")
                  .finish(0))
          .contains("speculatable");
      for (int filesRead : new int[] {40, 0}) {
        sparks
            .submit(
                keys,
                options,
                "analyze",
                "s3a://bucket/archive/study.yaml",
                "--out",
                "s3a://bucket/out",
                "--store",
                "s3a://bucket/store")
            .finish(0);
        JsonNode results = Archives.results(bucket.resolve("out"));
        assertEquals(expected, Cli.withoutRun(results));
        assertEquals(filesRead, results.at("/run/files_read").asInt());
      }
      holdsNoSecret(bucket.resolve("out"));

      assertThat(
              sparks
                  .submit(
                      keys,
                      options,
                      "ensemble",
                      ensemble,
                      "--out",
                      "s3a://bucket/ensemble",
                      "--verbose")
                  .finish(0))
          .contains("speculatable");
      assertEquals(expectedEnsemble, Cli.withoutRun(Archives.results(bucket.resolve("ensemble"))));
      for (Path rows : Cli.files(folder.resolve("local-ensemble"), ".parquet")) {
        assertEquals(
            Files.size(rows),
            Files.size(
                bucket
                    .resolve("ensemble")
                    .resolve(folder.resolve("local-ensemble").relativize(rows))));
      }
      assertTrue(mock.process().isAlive());
    }
  }

  private static void holdsNoSecret(Path folder) {
    for (Path file : Cli.files(folder, "")) {
      assertThat(file).content(StandardCharsets.ISO_8859_1).doesNotContain(SECRET);
    }
  }
}
