package org.wimpscope.jobs.study;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.limits.LimitSettings;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.detector.SignalReader;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.tables.TableEntry;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/** Reads `limits`. Where the study has a truth, its halo and density are the defaults. */
record LimitsReader(StudyTables tables, HaloReader halos) {
  private static final int MAX_OVERLAYS = 20;
  private static final int FEWEST_TOYS = 200;
  private static final long USUAL_TOYS = 1000;
  private static final long MAX_TOYS = 100_000;
  private static final double USUAL_POWER = 0.16;

  private static final Map<String, Double> GEV =
      Map.of("", 1.0, "gev", 1.0, "mev", 1e-3, "tev", 1e3);
  private static final Map<String, Double> CM2 =
      Map.of("", 1.0, "cm2", 1.0, "cm2mev4", 1.0, "pb", 1e-36, "fb", 1e-39, "zb", 1e-45);

  /** In cm². A curve above it is in some other unit. */
  private static final double LARGEST = 1e-18;

  /** Under a header both must be named, since a title may hide a unit or a logarithm. */
  private static final List<Column> COLUMNS =
      List.of(
          Column.of(
              "mass",
              Column.Kind.NUMBER,
              Column.Need.OPTIONAL_IN_ORDER,
              "mass",
              "wimpmass",
              "dmmass",
              "darkmattermass",
              "m",
              "mchi",
              "mdm",
              "mwimp",
              "mχ"),
          Column.of(
              "cross_section",
              Column.Kind.NUMBER,
              Column.Need.OPTIONAL_IN_ORDER,
              "crosssection",
              "limit",
              "upperlimit",
              "pclimit",
              "observedlimit",
              "observed",
              "sigma",
              "sigmasi",
              "sigmasd",
              "σ",
              "xsec",
              "value"));

  LimitSettings settings(Field field, @Nullable Truth truth) {
    field.allowing(
        "masses",
        "eta_masses",
        "confidence",
        "halo",
        "density",
        "overlay",
        "method",
        "power_constraint",
        "toys");
    LimitSettings usual = LimitSettings.DEFAULT;
    return new LimitSettings(
        field.get("masses").numbers(SignalReader::anyMass),
        field.get("eta_masses").numbers(TruthSpec::wimpMass),
        field
            .get("confidence")
            .or(
                usual.confidence(),
                each ->
                    each.between(
                        LimitSettings.LOWEST_CONFIDENCE, LimitSettings.HIGHEST_CONFIDENCE)),
        field.get("halo").or(truth == null ? usual.halo() : truth.halo(), halos::halo),
        field
            .get("density")
            .or(truth == null ? usual.density() : truth.wimp().density(), Field::positive),
        twoSided(field));
  }

  private static LimitSettings.@Nullable TwoSided twoSided(Field field) {
    if (field.get("method").or(true, each -> each.word("cls", "two-sided").equals("cls"))) {
      field.refuse(List.of("power_constraint", "toys"), "goes with method: two-sided");
      return null;
    }
    int toys = field.get("toys").or(USUAL_TOYS, each -> each.whole(0, MAX_TOYS)).intValue();
    if (toys > 0 && toys < FEWEST_TOYS) {
      throw field
          .get("toys")
          .error("must be at least " + FEWEST_TOYS + ", or 0 for asymptotic limits");
    }
    return new LimitSettings.TwoSided(
        field.get("power_constraint").or(USUAL_POWER, each -> each.between(0, 0.5)), toys);
  }

  /** By name. */
  Map<String, Overlay> overlays(Field field) {
    if (field.entries().size() > MAX_OVERLAYS) {
      throw field.error("more than the limit of " + MAX_OVERLAYS + " curves");
    }
    Map<String, Overlay> curves = new LinkedHashMap<>();
    field.entries().forEach((name, file) -> curves.put(name, overlay(file)));
    return curves;
  }

  private Overlay overlay(Field field) {
    TableEntry entry = TableEntry.of(field);
    WholeTable table = tables.read(entry, COLUMNS, 1, Conventions.NONE);
    if (table.present().contains(false)) {
      throw InputException.in(
          table.file().path(),
          "a curve needs two columns; under a header, call them `mass [GeV]` and `cross_section"
              + " [cm2]`");
    }
    Double gev = size(GEV, table.units().get(0));
    if (gev == null) {
      throw InputException.in(
          table.file().path(),
          "the unit " + InputException.quote(table.units().get(0)) + " is not GeV, MeV or TeV");
    }
    double cm2 = entry.unit(table, 1, written -> size(CM2, written), "cm2, pb, fb or zb");
    List<WholeTable.Row> rows = table.goodRows();
    Overlay curve =
        new Overlay(
            Vectors.tabulate(rows.size(), i -> gev * rows.get(i).numbers()[0]),
            Vectors.tabulate(rows.size(), i -> cm2 * rows.get(i).numbers()[1]));
    StringBuilder csv = new StringBuilder("mass,cross_section\n");
    for (int i = 0; i < rows.size(); i++) {
      if (!(curve.masses()[i] > 0
          && curve.crossSections()[i] > 0
          && curve.crossSections()[i] < LARGEST)) {
        throw table.error(
            rows.get(i),
            "is not a mass in GeV and a cross section in cm²; put any other unit in the header, as"
                + " in `sigma [pb]`");
      }
      csv.append(curve.masses()[i]).append(',').append(curve.crossSections()[i]).append('\n');
    }
    if (rows.size() < 2) {
      throw InputException.in(table.file().path(), "a curve needs at least two rows");
    }
    tables
        .loaded()
        .add(new StudyTables.Loaded(field, table.file(), table.description(), csv::toString));
    return curve;
  }

  private static @Nullable Double size(Map<String, Double> known, String written) {
    String bare =
        written.replace('²', '2').replace('⁴', '4').replaceAll("[\\s^*{}$]", "").replace("/c2", "");
    return bare.equals("meV") ? null : known.get(bare.toLowerCase(Locale.ROOT));
  }
}
