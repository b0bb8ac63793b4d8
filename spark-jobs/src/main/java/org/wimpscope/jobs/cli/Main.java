package org.wimpscope.jobs.cli;

import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.security.UserGroupInformation;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.OutputException;
import org.wimpscope.jobs.io.Resources;
import org.wimpscope.jobs.io.Secrets;
import org.wimpscope.jobs.spark.Cluster;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The entry point, for bin/wimpscope and for spark-submit alike. */
@Command(
    name = "wimpscope",
    description = "WIMP mass, halo speeds and annual modulation from direct-detection events.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    usageHelpWidth = 100,
    abbreviateSynopsis = true,
    versionProvider = Main.Version.class,
    subcommands = {
      Commands.Analyze.class,
      Commands.Simulate.class,
      Commands.Ensemble.class,
      Commands.Predict.class,
      Commands.Invert.class,
      Commands.Export.class,
      Commands.Diff.class,
      Commands.Init.class,
      Commands.Check.class,
      CommandLine.HelpCommand.class
    },
    footer = {
      "%nExample:%n  wimpscope analyze conf/demo.yaml --out out",
      "%nbin/wimpscope also takes --jars JAR,JAR and --conf spark.KEY=VALUE, as spark-submit does.",
      "%nExit status: 0 done, 2 the input is at fault, 3 a warning under --strict, 130 interrupted,"
          + " 1 anything else."
    })
public final class Main {
  private static final int INPUT_AT_FAULT = 2;

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"wimpscope " + Resources.version()};
    }
  }

  private Main() {}

  public static void main(String[] args) {
    PrintWriter err =
        new PrintWriter(new OutputStreamWriter(System.err, StandardCharsets.UTF_8), true);
    if (!hadoopKnowsThisJava()) {
      err.println(
          "error: Wimpscope needs Java 17 or 21, since its Hadoop cannot run on Java "
              + Runtime.version().feature()
              + "; set JAVA_HOME to one of those");
      System.exit(1);
    }
    Interruption.watch(err);
    int status;
    try {
      status =
          run(
              new PrintWriter(new OutputStreamWriter(System.out, StandardCharsets.UTF_8), true),
              err,
              args);
    } finally {
      Interruption.finish();
    }
    // YARN takes any call of exit in the driver for a failure.
    if (status != 0 && !Interruption.hasHappened()) {
      System.exit(status);
    }
  }

  /** Java 23 dropped a call that Hadoop needs before 3.4.3. A cluster may bring a newer one. */
  private static boolean hadoopKnowsThisJava() {
    try {
      return Runtime.version().feature() < 23 || UserGroupInformation.getCurrentUser() != null;
    } catch (UnsupportedOperationException removed) {
      return false;
    } catch (IOException saidWhenAFileIsOpened) {
      return true;
    }
  }

  /** Runs a command, and returns its exit status. */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    CommandLine line =
        new CommandLine(new Main())
            .setOut(out)
            .setErr(err)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExpandAtFiles(false)
            .setExecutionExceptionHandler(
                (failure, command, parsed) ->
                    report(failure, err, List.of(args).contains("--verbose")));
    try {
      return line.execute(args);
    } catch (OutOfMemoryError e) {
      return report(e, err, false);
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static int report(Throwable failure, PrintWriter err, boolean verbose) {
    if (Interruption.hasHappened()) {
      return 1;
    }
    InputException input = Cluster.inputFault(failure);
    if (verbose) {
      failure.printStackTrace(err);
    }
    if (input != null) {
      err.println("error: " + Secrets.hide(String.valueOf(input.getMessage())));
      return INPUT_AT_FAULT;
    }
    OutputException output = ExceptionUtils.throwableOfType(failure, OutputException.class);
    if (output != null) {
      err.println("error: " + output.getMessage());
      return 1;
    }
    Throwable cause = failure;
    while (cause.getCause() != null && !(cause instanceof UncheckedIOException)) {
      cause = cause.getCause();
    }
    String advice =
        cause instanceof OutOfMemoryError
                || cause.toString().matches("(?s).*(OutOfMemoryError|code 52).*")
            ? "out of memory: give Java more heap, as in JAVA_OPTS=-Xmx8g, or on a cluster with"
                + " spark.executor.memory"
            : "--verbose shows the details";
    err.println(
        "error: "
            + Secrets.hide(cause.toString().lines().findFirst().orElse(""))
            + " ("
            + advice
            + ")");
    return 1;
  }
}
