package org.wimpscope.jobs;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.wimpscope.jobs.io.Resources;

/** A process that a test started, with all that it prints in a log file. */
public record Shell(Process process, Path log) implements AutoCloseable {
  public static final Path LAUNCHER = Cli.ROOT.resolve("bin/wimpscope");
  public static final Path BUILT = Cli.ROOT.resolve("spark-jobs/target");

  public static Shell start(Path folder, Map<String, String> environment, Object... command)
      throws IOException {
    Path log = Files.createTempFile(folder, "process", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(Arrays.stream(command).map(Object::toString).toList())
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder.environment().putAll(environment);
    return new Shell(builder.start(), log);
  }

  /** Unpacks the built archive into a new folder, and returns its launcher. */
  public static Path unpack(Path place) throws IOException, InterruptedException {
    Path archive = BUILT.resolve("wimpscope-" + Resources.version() + ".tar.gz");
    run(Files.createDirectories(place), "tar", "xf", archive, "--strip-components=1");
    return place.resolve("bin/wimpscope");
  }

  /** Runs a command that must succeed, and returns what it printed. */
  public static String run(Path folder, Object... command)
      throws IOException, InterruptedException {
    try (Shell shell = start(folder, Map.of(), command)) {
      return shell.finish(0);
    }
  }

  public String finish(int status) throws InterruptedException, IOException {
    assertTrue(process.waitFor(8, TimeUnit.MINUTES), "still running");
    assertEquals(status, process.exitValue(), printed());
    return printed();
  }

  public String printed() {
    try {
      return new String(Files.readAllBytes(log), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits for something that the process, while it lives, should bring about. */
  public void await(BooleanSupplier condition) throws InterruptedException {
    for (int tries = 0; !condition.getAsBoolean(); tries++) {
      assertTrue(tries < 6000 && (process.isAlive() || condition.getAsBoolean()), this::printed);
      Thread.sleep(30);
    }
  }

  /** Kills the process and its children, without warning. */
  @Override
  public void close() {
    List<ProcessHandle> children = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    children.forEach(ProcessHandle::destroyForcibly);
  }
}
