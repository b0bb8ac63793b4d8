package org.wimpscope.jobs.format;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Shell;

/**
 * Files as h5py, pandas, pyarrow, uproot, NumPy and openpyxl write them. Expected: the events that
 * they were given.
 */
class WrittenTablesIT {
  private static final String PYTHON = System.getProperty("wimpscope.writers", "");

  @TempDir static Path folder;
  private static WrittenTables tables;

  @BeforeAll
  static void write() throws Exception {
    assumeTrue(!PYTHON.isBlank(), "-Dwimpscope.writers=PYTHON, with the writers, is not set");
    Shell.run(
        folder,
        PYTHON,
        "-B",
        Cli.ROOT.resolve("spark-jobs/src/test/python/write_tables.py"),
        "written");
    tables = WrittenTables.in(folder.resolve("written"));
  }

  @TestFactory
  Stream<DynamicTest> eachIsReadToTheSameValuesOrRefusedWithItsCause() {
    return tables
        .entries()
        .map(each -> DynamicTest.dynamicTest(each.name(), () -> tables.assertReadOrRefused(each)));
  }

  /** Text can be cut between rows unseen, and Parquet is read by its own library. */
  @TestFactory
  Stream<DynamicTest> damageGivesAClearError() {
    return tables
        .entries()
        .filter(
            each ->
                each.rows() < 100
                    && each.refusal().isEmpty()
                    && !each.name().matches(".*(csv|parquet)"))
        .map(
            each ->
                DynamicTest.dynamicTest(
                    each.name(), () -> tables.assertSurvivesDamage(each, folder, 40)));
  }
}
