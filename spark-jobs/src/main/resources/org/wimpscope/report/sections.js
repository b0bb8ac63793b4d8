// What each command's page shows. `t(name)` gives a table's rows, `own(name)` those of the chosen detector.

const ENERGY = "recorded energy (keV)";
const SPEED = "speed (km/s)";
const F1 = "f₁(v) (10⁻³ s/km)";
const MASS = "WIMP mass (GeV)";
const MOMENTS = { "-1": "⟨1/v⟩ (s/km)", 1: "⟨v⟩ (km/s)", 2: "⟨v²⟩ (km²/s²)" };
const DAY = 86400000;

const milli = (column) => (row) => (isNumber(row[column]) ? 1000 * row[column] : null);
const percent = (column) => (row) => (isNumber(row[column]) ? 100 * row[column] : null);
const centre = (row) => (row.low + row.high) / 2;
const edges = (row) => [row.low, row.high];
const perKev = (count) => (row) => (isNumber(getter(count)(row)) ? getter(count)(row) / (row.high - row.low) : null);
const measured = (value = "value", error = "error") => (row) => withError(row[value], row[error]);
const distinct = (rows, column) => [...new Set(rows.map((row) => row[column]))];
const where = (rows, column, value) => rows.filter((row) => row[column] === value);
const momentName = (row) => MOMENTS[row.order];

function massSection(t, data) {
  const curve = t("mass-curve");
  const published = t("published-mass").filter((row) => isNumber(row.value)).slice(0, 5);
  const band = (ends) => (ends ? [[ends[0] ?? 1, ends[1] ?? 1e4]] : []);
  const [low, high] = [data.interval95?.[0], data.interval95?.[1]];
  const isNarrow = low && high && high < 2 * low;
  const nice = (value, round) => {
    const step = 10 ** Math.floor(Math.log10(high - low));
    return Number((round(value / step) * step).toPrecision(12));
  };
  const label = (row) => `order ${row.order}${row.threshold_terms ? ", threshold" : ""}`;
  return {
    title: "WIMP mass",
    text: "At the true mass all targets see the same speeds, and z is 0. Shaded: the 68% interval, |z| < 1, and the 95% one, |z| < 1.96.",
    absent: data.reasons.mass,
    figures: [
      {
        title: "z against the trial mass", csv: "mass-curve", x: MASS, y: "z (standard deviations)", logX: !isNarrow,
        rangeX: isNarrow ? [Math.max(0, nice(2 * low - high, Math.floor)), nice(2 * high - low, Math.ceil)] : [1, 1e4], rangeY: [-5, 5],
        levels: [-1.96, -1, 0, 1, 1.96], bands: [...band(data.interval95), ...band(data.interval68)],
        series: [line("z", curve, "mass", "z", { gaps: true })],
      },
      {
        title: "The thesis's estimators, for comparison", csv: "published-mass",
        columns: [["detectors", "detectors"], ["estimator", label], ["mass (GeV)", measured()]], rows: t("published-mass"),
      },
    ].filter((figure) => curve.length || (published.length && figure.rows)),
  };
}

function analysis(t, own, data, name) {
  const spectrum = own("spectrum");
  const halos = own("halo-curves");
  const rate = own("rate");
  const middle = (row) => ((row.start + row.end) / 2) * DAY;
  const bins = own("modulation-bins");
  const scan = own("modulation")[0];
  const perKg = bins.some((row) => isNumber(row.amplitude));
  const publishedMoment = (row) => measured()(where(own("published-moments"), "order", row.order)[0] ?? {});
  const dead = own("dead-periods").map((row) => [row.value_low * DAY, row.value_high * DAY]);
  return [
    massSection(t, data),
    {
      title: "Spectrum and speeds", own: true, absent: data.reasons.speeds[name],
      text: "f₁(v) has unit area over the speeds that were seen. The models are smoothed and normalised in the same way.",
      figures: [
        {
          title: "Spectrum", csv: "spectrum", x: ENERGY, y: "events per keV",
          logY: Math.max(...spectrum.map(perKev("events"))) > 30 * Math.min(...spectrum.map(perKev("events"))),
          series: [
            points("events", spectrum, centre, perKev("events"), { error: perKev((row) => Math.sqrt(row.events)), span: edges }),
            line("background", spectrum, centre, perKev("background")),
          ],
        },
        {
          title: "Speed distribution", csv: "velocity", x: SPEED, y: F1, levels: [0],
          series: [
            points("measured", own("velocity"), "speed", milli("value"), { error: milli("error"), colour: 6 }),
            ...distinct(halos, "halo").map((halo, i) => line(halo, where(halos, "halo", halo), "speed", milli("value"), { colour: i, dash: i, smooth: true })),
          ],
        },
        {
          title: "Correlations of the points", csv: "velocity-correlations", x: SPEED, y: SPEED,
          matrix: own("velocity-correlations").map((row) => [row.speed, row.other_speed, row.correlation]),
        },
        {
          stack: [
            { title: "Moments", csv: "moments", rows: own("moments"), columns: [["moment", momentName], ["speeds seen", measured()], ["published form", publishedMoment]] },
            {
              title: "Halo models", csv: "halo-tests", rows: own("halo-tests"),
              columns: [["model", "halo"], ["χ²", "chi2"], ["degrees of freedom", "degrees_of_freedom"], ["p", "p_value"]],
            },
          ],
        },
      ],
    },
    {
      title: "Modulation", own: true, absent: data.reasons.modulation[name],
      text: "The fit allows for live time and a trend. The thesis's phase scan allows for neither.",
      figures: [
        {
          title: dead.length ? "Rate against time; dead periods are shaded" : "Rate against time", csv: "rate", wide: true, time: true,
          x: "date (UTC)", y: "events per live day", bands: dead,
          series: [
            points("measured", rate, middle, "rate", { error: "error", colour: 6 }),
            line("trend", rate, middle, "trend", { colour: 1, dash: 1 }),
            line("trend and cycle", rate, middle, "fit", { colour: 0, smooth: true }),
          ],
        },
        {
          title: "Amplitude against energy", csv: "modulation-bins", x: ENERGY, y: perKg ? "counts/day/kg/keV" : "share of the rate", levels: [0],
          series: [points("amplitude", bins, centre, perKg ? "amplitude" : "fraction", { error: perKg ? "amplitude_error" : "fraction_error", span: edges })],
        },
        {
          title: "Modulated share of f₁", csv: "eta", x: ENERGY, y: "ηₙ", levels: [0],
          series: [points("ηₙ", own("eta"), "energy", "value", { error: "error", span: edges })],
        },
        {
          title: "Phase scan (published form)", csv: "phase-scan", x: "assumed peak (days after 1 January)", y: "mean of cos ω(t − peak)", levels: [0],
          series: [points("Δt", own("phase-scan"), "day", "delta_t", { error: "delta_t_error" })],
        },
        {
          title: isNumber(scan?.period_scan_p_value)
            ? `Period scan: best at ${short(scan.period_scan_best_period_days)} days, p = ${short(scan.period_scan_p_value, 2)} over all periods`
            : "Period scan",
          csv: "period-scan", x: "period (days)", y: "χ² gained by a cycle", logX: true,
          series: [
            line(name, own("period-scan"), "period_days", "chi2"),
            line("all detectors", t("modulation").length > 1 ? t("joint-period-scan") : [], "period_days", "chi2"),
          ],
        },
      ],
    },
    {
      title: "All detectors",
      figures: [
        {
          title: "Every row, counted once", csv: "rows", wide: true, rows: t("rows"),
          columns: [
            ["detector", "detector"], ["target", "target"], ["rows", "rows_read"], ["events", "events"], ["time bins", "time_bins"], ["bad", "excluded_bad_rows"],
            ["time range", "excluded_time_range"], ["energy range", "excluded_energy_range"], ["cuts", "excluded_cuts"],
            ["dead time", "excluded_dead_time"], ["live days", "live_days"],
          ],
        },
        {
          title: "Modulation at the expected phase", csv: "modulation", wide: true, rows: t("modulation").filter((row) => !row.unavailable),
          columns: [
            ["detector", "detector"], ["share of the rate", measured("fraction", "fraction_error")],
            ["counts/day/kg/keV", measured("amplitude", "amplitude_error")], ["p, any phase", "p_value"], ["degree of trend", "trend_degree"],
          ],
        },
      ],
    },
  ];
}

function ensemble(t, own) {
  const rows = own("estimators");
  const groups = [["wimp_mass", MASS, "events", (value) => `${short(value)} events`], ["events", "events in each detector", "wimp_mass", (value) => `${value} GeV`]];
  const varying = groups.filter(([x]) => distinct(rows, x).length > 1);
  const against = (title, y, value, error, levels, rangeY) =>
    (varying.length ? varying : groups.slice(0, 1)).map(([x, label, other, name]) => ({
      title, csv: "estimators", x: label, y, levels, rangeY, logX: x === "events" && rows.every((row) => row.events > 0),
      series: distinct(rows, other).map((key, i) => line(name(key), where(rows, other, key), x, value, { error, marks: true, dash: i })),
    }));
  const relative = (column) => (row) => (isNumber(row[column]) && row.typical_error > 0 ? row[column] / row.typical_error : null);
  const share = (column) => (row) => withError(percent(column)(row), percent(`${column}_error`)(row));
  const around = (column, level, margin) => {
    const values = rows.map(percent(column));
    return [Math.max(0, Math.floor(Math.min(level - margin, ...values.map((x) => x - margin)))), Math.min(100, Math.ceil(Math.max(level + margin, ...values.map((x) => x + margin))))];
  };
  const point = [["mass (GeV)", "wimp_mass"], ["events", (row) => short(row.events)]];
  return [
    {
      title: "Estimator", own: true, text: "Dashed lines mark what an exact estimator would give. Error bars are Monte Carlo errors.",
      figures: [
        ...against("Coverage of the 68% interval", "experiments covered (%)", percent("coverage_68"), percent("coverage_68_error"), [68.27], around("coverage_68", 68, 5)),
        ...against("Coverage of the 95% interval", "experiments covered (%)", percent("coverage_95"), percent("coverage_95_error"), [95], around("coverage_95", 95, 3)),
        ...against("Width of the pulls", "standard deviation of the pull", "pull_width", "pull_width_error", [1]),
        ...against("Bias", "mean bias / typical error", relative("bias"), relative("bias_error"), [0]),
        {
          title: "Figures", csv: "estimators", wide: true, rows,
          columns: [
            ...point, ["truth", "truth"], ["median", measured("median", "median_error")], ["typical error", "typical_error"], ["pull mean", "pull_mean"],
            ["68% covers (%)", share("coverage_68")], ["95% covers (%)", share("coverage_95")], ["no estimate (%)", percent("unavailable")],
          ],
        },
      ],
    },
    {
      title: "Tests",
      figures: [
        {
          title: "Share of experiments beyond each level (%)", csv: "tests", wide: true, rows: t("tests"),
          columns: [["test", "test"], ...point, ["p < 0.05", share("five_percent")], ["3σ", share("three_sigma")], ["5σ", share("five_sigma")]],
        },
      ],
    },
  ];
}

function prediction(t, own) {
  const recoil = "recoil energy (keV)";
  const spectrum = own("spectrum");
  const published = t("published-forecast").filter((row) => row.order === 1 && row.threshold_terms);
  const uppers = distinct(t("forecast"), "upper_energy");
  const label = (upper) => (isNumber(upper) ? `to ${upper} keV` : "own ranges");
  const ratio = (column) => (row) => (isNumber(row[column]) ? row[column] / row.wimp_mass : null);
  const byUpper = (name, rows, y, dash) =>
    uppers.map((upper, i) => line(`${name}${label(upper)}`, where(rows, "upper_energy", upper), "wimp_mass", y, { colour: i, dash, marks: true }));
  return [
    {
      title: "Rates", own: true, text: "The spectrum is that of the recoils, before any effect of the detector. The rate through the year is as recorded.",
      figures: [
        { title: "Spectrum", csv: "spectrum", x: recoil, y: "counts/day/kg/keV", logY: true, series: [line("rate", spectrum, "energy", "rate", { marks: spectrum.length < 20 })] },
        {
          title: "Modulated share", csv: "spectrum", x: recoil, y: "share of the rate (%)", levels: [0],
          series: [line("share", spectrum.filter((row) => row.rate > 0), "energy", percent("modulation_fraction"), { marks: spectrum.length < 20 })],
        },
        { title: "Through the year", csv: "through-year", x: "days after 1 January", y: "counts/day/kg", series: [line("rate", own("through-year"), "day", "rate")] },
        { title: "Form factor", csv: "spectrum", x: recoil, y: "F²", logY: true, series: [line("F²", spectrum, "energy", "form_factor_squared", { marks: spectrum.length < 20 })] },
      ],
    },
    {
      title: "Mass to expect", text: "For exactly the expected spectra. The published form is order 1 with threshold terms.",
      figures: [
        {
          title: "Relative error", csv: "forecast", x: `true ${MASS}`, y: "error / true mass", logY: true,
          series: [...byUpper("", t("forecast"), ratio("mass_error"), 0), ...byUpper("published, ", published, ratio("error"), 1)],
        },
        { title: "Bias of the published form", csv: "published-forecast", x: `true ${MASS}`, y: "mass found / true mass", levels: [1], series: byUpper("", published, ratio("value"), 1) },
      ],
    },
    {
      title: "Halo",
      figures: [
        { title: "Speed distribution", csv: "halo", x: SPEED, y: F1, series: [line("f₁", t("halo"), "speed", milli("value"))] },
        { title: "Density", csv: "profile", x: "radius (kpc)", y: "GeV/cm³", logY: true, series: [line("density", t("profile"), "radius", "density")] },
        { title: "Rotation curve of the halo alone", csv: "profile", x: "radius (kpc)", y: SPEED, series: [line("speed", t("profile"), "radius", "rotation_speed")] },
      ],
    },
  ];
}

function inversion(t, own) {
  const whole = (row) => where(own("moments-without-threshold"), "order", row.order)[0]?.value;
  return [
    {
      title: "Speeds", own: true, text: "Each curve has unit area over the speeds that it covers.",
      figures: [
        {
          title: "Speed distribution", csv: "velocity", x: SPEED, y: F1,
          series: [
            line("above the threshold", own("velocity"), "speed", milli("value")),
            line("without a threshold", own("velocity-without-threshold"), "speed", milli("value"), { dash: 1 }),
          ],
        },
        { title: "Moments", csv: "moments", rows: own("moments"), columns: [["moment", momentName], ["above the threshold", "value"], ["without a threshold", whole]] },
      ],
    },
  ];
}

function simulation(t, own) {
  return [
    {
      title: "Simulated events", own: true,
      figures: [
        {
          title: "The spectrum that they were drawn from", csv: "spectrum", x: ENERGY, y: "events per keV", logY: true,
          series: [line("expected", own("spectrum"), centre, perKev("expected_events"))],
        },
        { title: "Events", csv: "detectors", rows: t("detectors"), columns: [["detector", "detector"], ["target", "target"], ["drawn", "events"], ["expected", "expected_events"]] },
      ],
    },
  ];
}

// For each command: its sections, and the table and column from which the reader chooses.
const PAGES = {
  analyze: [analysis, "rows", "detector"],
  ensemble: [ensemble, "estimators", "estimator"],
  predict: [prediction, "detectors", "detector"],
  invert: [inversion, "moments", "detector"],
  simulate: [simulation, "detectors", "detector"],
};
