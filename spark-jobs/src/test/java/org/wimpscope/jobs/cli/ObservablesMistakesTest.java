package org.wimpscope.jobs.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Templates;

/** Tables and keys that do not fit a detector's observables. */
class ObservablesMistakesTest {
  private static final String GRID = "observables: {x: [0, 1, 2], y: [0, 5, 9]}, histogram: n.csv";

  @TempDir Path folder;

  @BeforeEach
  void writeTheFiles() {
    write("n.csv", "count;1;2;3;4");
    write("r.csv", "energy,a,b,c,d;1,0.1,0.1,0.1,0;9,0.1,0.1,0.1,0");
    write("b.csv", "value;1;2;3;4");
    double[] x = {0, 1, 2};
    double[] y = {0, 5, 9};
    double[][] content = {{1, 2}, {3, 4}};
    Templates.hdf5(
        folder.resolve("swapped.h5"), List.of(Map.entry("y", x), Map.entry("x", y)), content);
    Templates.hdf5(
        folder.resolve("moved.h5"),
        List.of(Map.entry("x", x), Map.entry("y", new double[] {0, 6, 9})),
        content);
    Templates.hdf5(
        folder.resolve("flat.h5"),
        List.of(Map.entry("x", new double[] {0, 1, 2, 3, 4})),
        new double[4]);
    Templates.hdf5(
        folder.resolve("negative.h5"),
        List.of(Map.entry("x", x), Map.entry("y", y)),
        new double[][] {{1, -2}, {3, 4}});
  }

  private void write(String file, String rows) {
    Cli.write(folder.resolve(file), rows.replace(';', '\n') + "\n");
  }

  private Cli check(String keys) {
    return Cli.run(
        "check",
        Cli.write(
            folder.resolve("study.yaml"), "detectors: [{name: d, target: Xe, " + keys + "}]\n"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          r.csv | energy,a,b,c;1,0,0,0.1;9,0,0,0.1 | r.csv | the axes do not match
          r.csv | energy,a,b,c,d,f;1,0,0,0,0,0.1;9,0,0,0,0,0.1 | r.csv | the axes do not match
          r.csv | energy,a,b,c,d;1,0,0,0,0.1;9,0.5,0.5,0.1,0 | line 3 | above 1
          r.csv | energy,a,b,c,d;1,0,0,-0.1,0.2;9,0,0,0,0.1 | line 2 | negative
          r.csv | energy,a,b,c,d;9,0,0,0,0.1;1,0,0,0,0.1 | line 3 | must rise
          r.csv | energy,a,b,c,d;1,0,0,0,0;9,0,0,0,0 | response | records nothing
          b.csv | value;1;2;3 | 3 rows | the axes do not match
          b.csv | value;1;-2;3;4 | line 3 | negative
          b.csv | value;1;2;3;0 | x from 1 to 2, y from 5 to 9 | no background and no signal
          b.csv | value [events/keV];1;2;3;4 | events/keV | is not events
          n.csv | count;1;2.5;3;4 | 2.5 | whole events
          n.csv | x,y,count;0.5,1,1;0.6,2,1 | line 3 | an earlier row
          n.csv | x,y,count;0.5,1,1;7,2,1 | line 3 | none of the 2 × 2 bins
          """)
  void aBadTableIsRefused(String file, String rows, String place, String cause) {
    String keys = GRID + ", response: r.csv, background: [{template: b.csv}]";
    assertEquals(0, check(keys).status());
    write(file, rows);
    check(keys).assertRefused(place, cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          background: [{template: swapped.h5}] | the order y, x
          background: [{template: moved.h5}] | an edge of y at 6
          background: [{template: flat.h5}] | it has 4 bins
          background: [{template: negative.h5}] | cannot be negative
          background: [{template: {file: "b{t}.csv", anchors: {t: {0: "", 1: "1"}}}}] | must be text
          background: [{template: {file: "{t}.csv", anchors: {t: {0: b, 1: c}}}}] | no such file
          background: [{rate: 1}] | takes a `template`
          background: 3 | a list of templates
          resolution: 1 | part of the `response`
          energy_range: [1, 2] | cannot go with `observables`
          uncertainty: {energy_scale: 0.01} | anchors
          recoil_range: [20, 30] | no recoil energy
          cuts: {x: [5, 6]} | keeps none
          cuts: {r: [0, 1]} | only on its observables
          exposure: 3 kg | a mass and a time
          signal: {template: b.csv, masses: [5], cross_section: 1e-45} | either a `response` or a `signal`
          """)
  void aBadKeyIsRefused(String key, String cause) {
    check(GRID + ", response: r.csv, " + key).assertRefused(cause);
  }

  @Test
  void eachKindOfDetectorKeepsItsOwnKeys() {
    check("energy_range: [1, 9], response: r.csv").assertRefused("goes with `observables`");
    check("energy_range: [1, 9], background: [{template: b.csv}]")
        .assertRefused("goes with `observables`");
    check("observables: [x, y], response: r.csv").assertRefused("edges from a template in HDF5");
    check(
            "observables: {x: {from: 0, to: 1, bins: 600}, y: {from: 0, to: 1, bins: 600}},"
                + " response: r.csv")
        .assertRefused("262144 bins");
  }
}
