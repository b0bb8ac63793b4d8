package org.wimpscope.jobs.study.detector;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Resolution;
import org.wimpscope.engine.detector.Selection;
import org.wimpscope.engine.detector.StatisticalErrors;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Texts;
import org.wimpscope.jobs.study.tables.AnchoredTables;
import org.wimpscope.jobs.study.tables.CurveKind;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.tables.UncertaintyReader;
import org.wimpscope.jobs.study.yaml.Field;

/**
 * Reads a detector's `background`.
 *
 * @param plain for tables that have no anchors
 * @param grid null if the detector records an energy
 */
public record BackgroundReader(
    AnchoredTables tables,
    StudyTables plain,
    UncertaintyReader uncertainties,
    @Nullable GridReader grid,
    SampleReader samples) {
  private static final int MAX_COMPONENTS = 20;
  private static final double MAX_SHAPE_UNCERTAINTY = 0.5;
  private static final List<String> SHAPES =
      List.of("rate", "table", "exponential", "line", "template", "sample", "neutrinos");

  /** In keV: that of an exponential which is level. */
  private static final double LEVEL = 1e15;

  List<Background> read(Field detector, Resolution resolution) {
    Field field = detector.get("background");
    if (!field.isAbsent() && !field.isList() && !field.hasKeys()) {
      if (grid != null && !(field.isNumber() && field.number() == 0)) {
        throw field.error(
            "of a detector with observables, it is 0 or a list of templates, as in [{name: er,"
                + " template: er.h5}]");
      }
      return List.of(
          field.isNumber()
              ? Background.exact(Curve.constant(field.between(0, 1e30)))
              : new BinErrorsReader(tables, null)
                  .read(
                      Background.exact(tables.curve(field, CurveKind.BACKGROUND, same -> same)),
                      field,
                      field.holding(null)));
    }
    if (field.items().size() > MAX_COMPONENTS) {
      throw field.error("more than the limit of " + MAX_COMPONENTS + " components");
    }
    List<Background> components = new ArrayList<>();
    for (Field item : field.items()) {
      item.allowing(
          "name",
          "rate",
          "table",
          "exponential",
          "line",
          "template",
          "sample",
          "neutrinos",
          "simulated_events",
          "events",
          "events_range",
          "uncertainty",
          "shape_uncertainty",
          "follows_scale",
          "follows_efficiency",
          "half_life_days");
      String name =
          item.get("name")
              .or("component " + (components.size() + 1), each -> Texts.canonical(each.text()));
      if (components.stream().anyMatch(each -> each.name().equals(name))) {
        throw item.get("name")
            .error(InputException.quote(name) + " is the name of another component");
      }
      Field size = item.get("uncertainty");
      double uncertainty = size.isMap() ? 0 : size.or(0.0, BackgroundReader::uncertainty);
      Background.Shape shape = shape(item, uncertainty, detector, resolution);
      boolean hasFreeHalfLife = item.get("half_life_days").is("free");
      components.add(
          withErrors(
              item,
              detector,
              new Background(
                  name,
                  shape,
                  uncertainty,
                  size.isMap() ? uncertainties.onBackground(size) : List.of(),
                  uncertainties.nuisances(item.get("shape_uncertainty"), MAX_SHAPE_UNCERTAINTY),
                  item.get("follows_scale")
                      .or(true, each -> each.word("true", "false").equals("true")),
                  hasFreeHalfLife ? Double.POSITIVE_INFINITY : halfLife(item.get("half_life_days")),
                  shareInRange(item, shape, detector, resolution),
                  item.get("follows_efficiency")
                      .or(false, each -> each.word("true", "false").equals("true")),
                  hasFreeHalfLife,
                  null)));
    }
    return components;
  }

  private Background withErrors(Field item, Field detector, Background stated) {
    if (!item.get("sample").isAbsent()) {
      return samples.read(stated, item, detector);
    }
    Field table = item.get("table").or(item.get("template"), same -> same);
    Field sampled = item.get("simulated_events");
    if (table.isAbsent() && !sampled.isAbsent()) {
      if (!isBareCount(item, detector)) {
        throw sampled.error(
            "goes with a table or a template, or with the `events` of a counting experiment");
      }
      Selection.Range range = range(detector.get("energy_range"));
      item.get("events").positive();
      return stated.measured(
          stated.shape(),
          new StatisticalErrors(
              new double[] {range.low(), range.high()},
              new double[] {BinErrorsReader.events(sampled)}));
    }
    return new BinErrorsReader(tables, grid).read(stated, table, sampled);
  }

  /** True for a component of a counting experiment that needs no shape, and gives none. */
  private static boolean isBareCount(Field item, Field detector) {
    return !detector.get("counted").isAbsent()
        && SHAPES.stream().allMatch(key -> item.get(key).isAbsent());
  }

  /** The events in the detector's range, for each that is stated. */
  private static double shareInRange(
      Field item, Background.Shape shape, Field detector, Resolution resolution) {
    Field counted = item.get("events_range");
    if (counted.isAbsent()) {
      return 1;
    }
    if (item.get("events").isAbsent()) {
      throw counted.error("is the range in which `events` were counted, and needs them");
    }
    double share =
        Selection.shareInEnergy(
            shape, resolution, range(counted), range(detector.get("energy_range")));
    if (!(share < 1e12)) {
      throw counted.error("holds next to none of this shape's events");
    }
    return share;
  }

  private static Selection.Range range(Field field) {
    double low = field.pair().get(0).between(0, DetectorReader.MAX_ENERGY);
    double high = field.pair().get(1).between(0, DetectorReader.MAX_ENERGY);
    if (high <= low) {
      throw field.error("the energy range needs 0 <= low < high");
    }
    return new Selection.Range(low, high);
  }

  /** In days; infinite if none is given. */
  public static double halfLife(Field field) {
    return field.or(Double.POSITIVE_INFINITY, each -> each.between(1, 1e30));
  }

  private static double uncertainty(Field field) {
    if (field.is("at-least")) {
      return Background.AT_LEAST;
    }
    if (!field.is("free") && !(field.isNumber() && field.number() >= 0 && field.number() <= 1)) {
      throw field.error(
          "must be `free`, `at-least`, or a relative uncertainty from 0 to 1, as 0.2 for 20%");
    }
    return field.is("free") ? Background.FREE : field.number();
  }

  private Background.Shape shape(
      Field item, double uncertainty, Field detector, Resolution resolution) {
    if (isBareCount(item, detector)) {
      item.refuse(
          List.of("events_range", "shape_uncertainty", "follows_scale", "follows_efficiency"),
          "needs a shape in energy");
      return new Background.Exponential(
          LEVEL, item.get("events").between(0, EventModel.MAX_EVENTS));
    }
    List<String> given = SHAPES.stream().filter(key -> !item.get(key).isAbsent()).toList();
    if (given.size() != 1) {
      throw item.error("needs exactly one of " + String.join(", ", SHAPES));
    }
    Field value = item.get(given.get(0));
    if (given.contains("neutrinos")) {
      return scattering(item, detector);
    }
    if (given.contains("sample")) {
      return SampleReader.UNREAD;
    }
    Field size = item.get("events");
    if (given.contains("template") == (grid == null)) {
      throw value.error(
          grid == null
              ? "goes with `observables`"
              : "is a shape in energy; a detector with observables takes a `template`");
    }
    if (grid != null) {
      item.refuse(
          List.of("events", "follows_scale", "follows_efficiency"),
          "cannot go with a template, which has its own size and bins");
      return grid.background(value);
    }
    if (given.contains("rate") || given.contains("table")) {
      if (!size.isAbsent()) {
        throw size.error("goes with exponential or line; a rate or a table has its own size");
      }
      return new Background.Rate(
          given.contains("table")
              ? tables.curve(value, CurveKind.BACKGROUND, same -> same)
              : Curve.constant(
                  uncertainty == Background.FREE ? value.positive() : value.between(0, 1e30)));
    }
    if (size.isAbsent() && item.get("uncertainty").isMap()) {
      throw size.error(
          "is missing; a named factor, free or not, multiplies the events that are stated");
    }
    double events =
        size.isAbsent() && uncertainty == Background.FREE
            ? 0
            : size.between(0, EventModel.MAX_EVENTS);
    double energy = value.between(1e-9, DetectorReader.MAX_ENERGY);
    if (given.contains("exponential")) {
      return new Background.Exponential(energy, events);
    }
    double sigma = resolution.sigma(energy);
    if (sigma == 0) {
      throw value.error("a line is as wide as the resolution, so the detector needs one");
    }
    Field range = item.get("events_range").or(detector.get("energy_range"), same -> same);
    if (energy + 3 * sigma < range.pair().get(0).number()
        || energy - 3 * sigma > range.pair().get(1).number()) {
      throw value.error(
          "lies more than 3 σ outside "
              + (item.get("events_range").isAbsent() ? "energy_range" : "events_range")
              + ", where `events` are counted");
    }
    return new Background.Line(energy, events);
  }

  private Background.Shape scattering(Field item, Field detector) {
    item.refuse(
        List.of(
            "events", "shape_uncertainty", "follows_scale", "follows_efficiency", "half_life_days"),
        "cannot go with neutrinos, whose size and shape follow from their flux and the detector");
    Field field = item.get("neutrinos");
    if (grid != null && detector.get("response").isAbsent()) {
      throw field.error("need the detector's `response` to nuclear recoils");
    }
    if (Stream.of("mass_kg", "runs", "exposure", "exposure_kg_days", "rates")
        .map(detector::get)
        .allMatch(Field::isAbsent)) {
      throw field.error("need the detector's mass_kg or exposure");
    }
    return new Background.Scattering(new NeutrinoReader(plain).read(field));
  }
}
