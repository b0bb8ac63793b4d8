package org.wimpscope.jobs.study.detector;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.CellTable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Resolution;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Selection;
import org.wimpscope.engine.detector.TableBins;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.data.EventSource;
import org.wimpscope.jobs.study.data.Grid;
import org.wimpscope.jobs.study.data.Samples;
import org.wimpscope.jobs.study.tables.Calibration;
import org.wimpscope.jobs.study.tables.ColumnsReader;
import org.wimpscope.jobs.study.tables.Cut;
import org.wimpscope.jobs.study.tables.CutsReader;
import org.wimpscope.jobs.study.tables.Layout;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Column;

/**
 * Reads a background's `sample`: a list of simulated or control events.
 *
 * @param grid null if the detector records an energy
 * @param kgDays null if the study does not give the exposure
 */
record SampleReader(
    StudyTables tables, Samples samples, @Nullable Grid grid, @Nullable Double kgDays) {
  private static final List<String> KEYS =
      List.of(
          "file",
          "format",
          "options",
          "weight",
          "scale",
          "cuts",
          "columns",
          "dataset",
          "calibration",
          "energy_unit",
          "delimiter",
          "rows",
          "ignore");

  /** What stands for the component's shape until its errors are known. */
  static final Background.Shape UNREAD = new Background.Rate(Curve.constant(0));

  /**
   * The component with the sample's shape and errors. Until that is folded, it has one event in
   * each cell.
   */
  Background read(Background stated, Field item, Field detector) {
    Field field = item.get("sample");
    Field keys = field.isMap() ? field.allowing(KEYS) : field.holding(null);
    item.refuse(
        List.of("simulated_events", "events_range"),
        "cannot go with a sample, whose own events give its errors and its energies");
    DetectorSpec spec = spec(field, keys, stated.name(), detector);
    int cells = grid == null ? Cells.COUNT : grid.kept().cells();
    double[] ones = Vectors.tabulate(cells, cell -> 1);
    Samples.Sums sums =
        requireNonNullElse(
            samples.ask(new Samples.Wanted(field, stated.name(), spec)),
            new Samples.Sums(ones, ones, 0));
    if (grid != null) {
      item.refuse(List.of("follows_scale", "follows_efficiency"), "cannot go with observables");
    }
    double scale = scale(item, keys, stated, Vectors.sum(sums.weights()));
    if (grid != null) {
      double[] events = Vectors.times(sums.weights(), scale);
      Background.Shape template =
          new Background.Template(new CellTable(new double[][] {events}, List.of()), false);
      return TableBins.ofCells(events, grid.kept())
          .withVariances(
              stated.measured(template, null), Vectors.times(sums.squares(), scale * scale));
    }
    if (kgDays == null && !stated.isFree()) {
      throw field.error("gives events, so the detector needs the `exposure` that they are for");
    }
    double unit = scale / requireNonNullElse(kgDays, 1.0);
    Cells energies = Cells.of(spec.stated());
    double[] edges = Vectors.tabulate(cells + 1, energies::energy);
    return TableBins.ofEdges(edges, Vectors.times(sums.weights(), unit))
        .withVariances(stated, Vectors.times(sums.squares(), unit * unit));
  }

  /** From its weights to events in the data. */
  private static double scale(Field item, Field keys, Background stated, double total) {
    if (!(total > 0)) {
      throw item.get("sample")
          .error(
              "none of its events passes its cuts and lies in the detector's range. Check its units"
                  + " and any `detector` column; a sample that is truly empty can be a control"
                  + " region with `counted: 0`");
    }
    if (!item.get("events").isAbsent()) {
      keys.refuse(List.of("scale"), "cannot go with `events`, which gives the size too");
      return item.get("events").positive() / total;
    }
    if (keys.get("scale").isAbsent() && keys.get("weight").isAbsent() && !stated.isFree()) {
      throw item.get("sample")
          .error(
              "needs a size: `events` beside it, a `scale` or a `weight` in it, or `uncertainty:"
                  + " free`");
    }
    return keys.get("scale").or(1.0, Field::positive);
  }

  /** Nothing of the detector's own cuts, columns and times applies. */
  private DetectorSpec spec(Field field, Field keys, String component, Field detector) {
    List<String> ofUnits = List.of("calibration", "energy_unit");
    if (ofUnits.stream().anyMatch(key -> !detector.get(key).isAbsent())
        && ofUnits.stream().allMatch(key -> keys.get(key).isAbsent())) {
      throw field.error(
          "the detector's own events are not in keV, so say what these are in: give the sample its"
              + " `energy_unit` or its `calibration`");
    }
    keys.get("cuts").refuse(List.of("time"), "a sample's times are not read");
    List<Cut> cuts = CutsReader.butForTime(keys.get("cuts"));
    Observables observables = grid == null ? null : grid.kept();
    Column.Choice weight = ColumnsReader.choice(keys.get("weight"));
    Layout layout =
        ColumnsReader.layout(
                keys.get("columns"),
                cuts,
                observables,
                ColumnsReader.conventions(keys),
                !keys.get("rows").isAbsent())
            .ofSample(
                field.path().startsWith("truth") ? component + " in truth" : component, weight);
    Setup setup = setup(DetectorReader.name(detector.get("name")), detector.get("energy_range"));
    return new DetectorSpec(
        setup.detector(),
        Selection.ALL,
        setup,
        layout,
        cuts,
        keys.get("calibration").orNull(each -> Calibration.read(each, tables)),
        List.of(EventSource.of(field, "file")),
        null,
        List.of(),
        null,
        true,
        null);
  }

  /** Only its cells count, so any target serves. */
  private Setup setup(String name, Field range) {
    if (grid == null) {
      return Setup.standard(
          DetectorReader.inRange(range, (low, high) -> Detector.ideal(name, "Ge-76", low, high)));
    }
    Response cells =
        new Response(
            Efficiency.PERFECT,
            Quenching.none(),
            Resolution.constant(0),
            Efficiency.PERFECT,
            List.of(),
            Double.POSITIVE_INFINITY,
            Uncertainty.NONE,
            0,
            GridReader.withoutSignal(grid.kept()),
            null);
    return new Setup(
        Detector.ideal(name, "Ge-76", 0, grid.kept().cells()).withResponse(cells),
        EnergyBins.slices(grid.kept()),
        FormFactor.Model.HELM,
        Cycle.ANNUAL);
  }
}
