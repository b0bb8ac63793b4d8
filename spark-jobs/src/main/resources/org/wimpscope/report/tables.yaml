# What each table holds, for datapackage.json. A column is `words`, or `[unit, words]`; the unit 1 is a pure number,
# and σ stands for the unit of the study's cross sections. A table's own columns come before those under `any`.
# The endings _error, _low, _high and _unavailable need no entry. A name that ends in * is the start of several.
any:
  detector: the detector's name
  detectors: the detectors' names, joined by +
  target: the target
  unavailable: why the row has no result
  mass: &mass [GeV, the WIMP's mass]
  wimp_mass: [GeV, the true mass of the WIMP]
  cross_section: [σ, the cross section]
  low: [keV, "where the bin starts, in recorded energy; with observables, in the unit of the first"]
  high: [keV, "where the bin ends, in recorded energy; with observables, in the unit of the first"]
  events: [events, the number of events]
  speed: [km/s, the WIMP's speed in the laboratory]
  live_days: [day, the live time]
  exposure_kg_days: [kg day, the exposure]
  mean_energy: [keV, the mean recorded energy]
  year: [year, the calendar year]
  level: ["%", the confidence level]
  order: ["1", "n of the moment ⟨vⁿ⟩"]
  method: &method the method of the limit
  chi2: &chi2 ["1", "χ²"]
  degrees_of_freedom: &freedom ["1", "the degrees of freedom of χ²"]
  p_value: &p ["1", the p-value]
  significance: [standard deviations, the one-sided significance of an excess]
  goodness_of_fit: test of the fit
  goodness_of_fit_chi2: *chi2
  goodness_of_fit_degrees_of_freedom: *freedom
  goodness_of_fit_p_value: ["1", the p-value of the test of the fit]
  amplitude: [counts/day/kg/keV, "the amplitude of the modulation at its expected phase; with observables, for each kg and day in the bin"]
  fraction: ["1", the amplitude at the expected phase over the mean rate]
  peak_day: [day, "the peak of the fit with a free phase, after 1 January"]
  period_days: [day, the period]
  halo: the name of the halo model
  threshold_terms: whether the estimator has the terms of the threshold
  upper_energy: [keV, the upper end of all ranges; empty for each detector's own]
  estimator: the estimator's ID
  of: the detector, or all of them
  time_name: the name of the window in time
  time_start: its start, in UTC
  time_end: its end, in UTC
  window: [keV, the window's range of energy]
  verdict: the state of the verdict
  limit: [σ, the lowest point of the upper limit]
  limit_mass: [GeV, the mass of that point]
  limit_method: *method
  limit_events: [events, the signal at that limit]
  limit_unconstrained: [σ, that limit before its power constraint]
  limit_lower: [σ, the lower end of its two-sided interval]

analyze:
  verdict:
    holds: Whether there is a signal.
    state: excess, no-excess, assumed or inconsistent
    reason: why
    p_value: ["1", "of the background alone, over all masses"]
    local_significance: [standard deviations, "at the best mass, without the look-elsewhere effect"]
    detectors: those that the test rests on
    margin_events: [events, the further background of the signal's shape that would remove the excess]
    margin: ["1", the share by which the background must be wrong to remove the excess]
  misfits:
    holds: Where a stated background does not fit.
    where: that range in words
    expected: [events, what the model expects there]
    significance: [standard deviations, negative for too few events]
    is_masked: whether the limits come from the rest of the spectrum
  limits: &limits
    holds: The upper limit on the cross section, from all detectors.
    value: [σ, the upper limit]
    events: [events, the signal at the limit]
    expected_median: [σ, the median limit of background alone]
    expected_band_68: [σ, the central 68% of the limits of background alone]
    expected_band_95: [σ, the central 95% of the limits of background alone]
    unconstrained: [σ, a two-sided limit before its power constraint]
    lower: [σ, the lower end of a two-sided interval]
  detector-limits: {<<: *limits, holds: The limit from each detector alone.}
  overlay-ratios:
    holds: The limit over each curve of limits.overlay.
    overlay: the curve's name
    ratio: ["1", the limit over that curve]
  regions: &regions
    holds: The masses and cross sections that fit an excess.
    low: [σ, the lowest cross section at this mass]
    high: [σ, the highest]
  eta-limits: &bounds
    holds: The bound on η̃(v) that holds for every halo.
    speed: [km/s, the least speed]
    value: [1/day, "the upper bound on η̃ = c² ρ σ η / m"]
    expected_median: [1/day, the median bound of background alone]
    expected_band_68: [1/day, the central 68% of such bounds]
    expected_band_95: [1/day, the central 95% of such bounds]
  detector-eta-limits: {<<: *bounds, holds: That bound from each detector alone.}
  spectrum:
    holds: The recorded energies.
    background: [events, the stated background]
  spectrum-fit:
    holds: The recorded energies beside their best fit.
    fit: [events, "the fit, with the background"]
    background: [events, the fitted background]
    residual: [standard deviations, "(events − fit) / √fit, or over a larger error if the background is a finite sample or was subtracted"]
  spectrum-components:
    holds: Each fitted background by energy, where a detector has several.
    component: its name
  excluded-signal:
    holds: What each detector would record of the WIMP at the lowest point of the limit.
  backgrounds:
    holds: The fitted size of each background.
    component: its name
    value: [events, its fitted events in the energy range]
    stated: [events, those that the study states]
  projections:
    holds: The events against each observable.
    observable: its name
    low: [that of the observable, where the bin starts]
    high: [that of the observable, where the bin ends]
    background: [events, "the background as fitted, or without a fit as stated"]
    fit: [events, "the fit, with the signal"]
    pull: [standard deviations, the events less the fit]
  observables-plane:
    holds: The events in the plane of two observables.
    low_x: [that of the first observable, where the patch starts]
    high_x: [that of the first observable, where it ends]
    low_y: [that of the second observable, where the patch starts]
    high_y: [that of the second observable, where it ends]
    background: [events, the background]
    signal: [events, "the fitted signal, or else the excluded one"]
  nuisances:
    holds: The fitted nuisance parameters and their impacts.
    name: the parameter's name
    value: [standard deviations of its constraint, its fitted value]
    impact_on_limit: ["1", the share by which the lowest limit moves if it is one fitted error higher]
    impact_on_mass: [GeV, by how much the mass is too high if its true value is 1]
  mass-curve: &curve
    holds: The statistic of the mass, from the shapes of the spectra.
    mass: [GeV, the trial mass]
    z: [standard deviations, the disagreement of the targets]
  mass-curve-with-rates: {<<: *curve, holds: The same with the rates.}
  moments: &moments
    holds: The moments of the speeds that each detector sees.
    value: [(km/s)ⁿ, "⟨vⁿ⟩"]
  target-moments: {<<: *moments, holds: Those from all detectors of a target.}
  velocity: &velocity
    holds: The speed distribution f1(v) from each detector.
    low: [km/s, where the point's kernel starts]
    high: [km/s, where it ends]
    value: [s/km, "f1, with unit area over the speeds that are seen"]
  target-velocity: {<<: *velocity, holds: That from all detectors of a target.}
  velocity-correlations:
    holds: The correlations of the points of f1(v).
    other_speed: [km/s, the speed of the other point]
    correlation: ["1", their correlation]
  eta-tilde: &tilde
    <<: *velocity
    holds: The measured η̃(v) from each detector.
    value: [1/day, "η̃ = c² ρ σ η / m"]
  target-eta-tilde: {<<: *tilde, holds: That from all detectors of a target.}
  halo-tests:
    holds: How well each halo model fits f1(v).
  halo-curves:
    holds: Each halo model at the points of f1(v).
    value: [s/km, "its f1, averaged as the point is"]
  halo-densities:
    holds: Each halo model as a curve.
    density: [s/km, "its f1, with unit area over the speeds that are seen"]
  posterior: &posterior
    holds: The posterior of a Maxwellian halo.
    v0: [km/s, the median of v0]
    v0_interval_68: [km/s, the 68% interval of v0]
    v0_interval_95: [km/s, the 95% interval of v0]
    earth_speed: [km/s, the median of the Earth's speed]
    earth_speed_interval_68: [km/s, the 68% interval of the Earth's speed]
    earth_speed_interval_95: [km/s, the 95% interval of the Earth's speed]
    correlation: ["1", of the two]
  interactions: &interactions
    holds: How well each kind of interaction fits.
    interaction: the kind
    mass: [GeV, the mass that fits best]
    excess_deviance: ["1", "−2 ln L above the best kind's"]
  ratios: &ratios
    holds: The intervals of the ratios of couplings.
    ratio: which ratio
    value: ["1", "a piece of its interval; an empty end is open"]
  splitting: &splitting
    holds: The joint region of the mass and the splitting.
    splitting: [keV, the splitting]
    mass: [GeV, the mass that goes best with it]
    log_error: ["1", the error of that mass's logarithm]
    z: [standard deviations, how far the splitting lies above its estimate]
    masses_68: [GeV, the masses within the 68% region]
    masses_95: [GeV, the masses within the 95% region]
  modulation:
    holds: Each detector's modulation.
    p_value: ["1", of a modulation of any phase]
    trend_degree: ["1", the degree of the trend]
    period_scan: period scan
    period_scan_best_period_days: [day, the period that fits best]
    period_scan_local_p_value: ["1", its p-value alone]
    period_scan_p_value: ["1", its p-value over all periods]
  modulation-groups:
    holds: The modulation of all detectors of one target and range.
  modulation-bins:
    holds: The modulation in each bin of energy.
  rate: &rate
    holds: The rate against time.
    start: [days since 1970, where the bin starts]
    end: [days since 1970, where it ends]
    rate: ["events for each live day; from a table of rates, counts/day/kg/keV", the rate]
    error: ["as the rate", its standard error]
    trend: ["as the rate", the fitted trend]
    fit: ["as the rate", the trend with the cycle]
  rate-curve:
    holds: The fitted rate as a curve.
    day: [days since 1970, the time]
    trend: ["events for each live day; from a table of rates, counts/day/kg/keV", the fitted trend]
    fit: ["as the trend", the trend with the cycle]
  rate-by-phase:
    <<: *rate
    holds: The rate against the phase of a daily cycle.
    phase: [day, the time after the expected peak]
  dead-periods:
    holds: The gaps in the live time.
    value: [days since 1970, the gap]
  period-scan: &scan
    holds: Each detector's scan over periods.
    chi2: ["1", "the χ² that a cycle of free phase gains"]
  joint-period-scan: {<<: *scan, holds: That of all detectors together.}
  eta: &share
    holds: The modulated share of f1(v).
    energy: [keV, the centre of the bin]
    value: ["1", the modulated part of f1 over its mean]
  amplitudes:
    holds: The amplitudes of the modulation, beside those of WIMPs.
    error: [as the amplitude, its standard error]
    fitted: [as the amplitude, that of the WIMP that fits the amplitudes]
    from_spectra: [as the amplitude, "that of the spectra's signal, or of a WIMP at their limit"]
    any_halo: [as the amplitude, the most that any halo gives]
  modulation-solutions:
    holds: The WIMPs that fit the amplitudes.
  modulation-regions: {<<: *regions, holds: Their regions.}
  modulation-limits: {<<: *limits, holds: The limit from the amplitudes.}
  runs:
    holds: Each run's exposure, events and conditions.
    run: the run's name
    start: when it starts
    end: when it ends
    expected_events: [events, those of the fit in time]
    values_*: [as in the study, a column of the table of runs]
  time-fit:
    holds: The events in each step of time, with their fitted components.
    start: [days since 1970, where the step starts]
    end: [days since 1970, where it ends]
    fit: [events, the fitted signal and backgrounds together]
    signal: [events, the fitted signal]
    backgrounds_*: [events, a fitted component of the background]
  window-results:
    holds: The headline results of each window.
    p_value: ["1", "of an excess, over all windows"]
    local_p_value: ["1", of an excess in this window alone]
    modulation_state: seen, not-seen or unreliable
    modulation_reason: why
    modulation_p_value: ["1", "of a modulation, over all windows"]
    modulation_local_p_value: ["1", of a modulation in this window alone]
    mass_interval_68: [GeV, the 68% interval of the mass]
    mass_interval_95: [GeV, the 95% interval of the mass]
    mass_method: matched-speeds or folded
  window-detectors:
    holds: Each detector's events in each window.
    energy: [keV, the part of the window's range that the detector has]
    rate: [events for each live day, the rate]
  window-limits: {<<: *limits, holds: The limit in each window.}
  window-moments: {<<: *moments, holds: The moments in each window.}
  growth:
    holds: The results against the accumulated exposure.
    until: the end of the data so far
  stability:
    holds: How far each month's rate lies from the trend and the cycle.
    month: the month
    pull: [standard deviations, the rate less the fit]
  stability-outliers:
    holds: The months and detectors that stand out.
    window: the month, or all
    significance: [standard deviations, "of this test alone; negative for too little"]
    quantity: what stands out
    kind: what it was compared with
    p_value: ["1", over all that was tested]
  rows:
    holds: What became of each detector's rows.
    rows_read: [rows, all that were read]
    time_bins: [rows, those of a table of time bins]
    energy_bins: [rows, those of a table of energy bins]
    excluded_bad_rows: [rows, those that could not be read]
    excluded_time_range: [rows, those outside the time range]
    excluded_energy_range: [rows, those outside the energy range]
    excluded_cuts: [rows, those that failed a cut]
    excluded_dead_time: [rows, those outside the live time]
    rounding_energy_step: [keV, the step that the energies were rounded to]
    rounding_events_at_ends: [events, those that fits of the spectrum leave out for that reason]
  history:
    holds: The headline numbers of every run into this folder.
    started: the start of the run, in UTC
    version: Wimpscope's version
    modulation: the state of the modulation
    modulation_p_value: ["1", of the modulation]
    stability_p_value: ["1", of the test of stability]
    warnings: ["1", the number of warnings]
  published-mass: &published
    holds: The mass by the estimators of Shan (2007).
    value: *mass
  published-mass-by-year: {<<: *published, holds: The same for each year.}
  published-moments: &shan
    <<: *moments
    holds: The moments by the estimators of Shan (2007).
    bias_corrected: [(km/s)ⁿ, the value with Shan's Eq. 4.64]
    error_with_its_error: [(km/s)ⁿ, the error with Shan's Eq. 4.65]
  published-moments-by-year: {<<: *shan, holds: The same for each year.}
  published-velocity: {<<: *velocity, holds: f1(v) by the estimator of Shan (2007).}
  published-slopes:
    holds: The logarithmic slopes behind that f1(v).
    shifted_point: [keV, the energy at which the slope applies]
    slope: [1/keV, the logarithmic slope of the spectrum]
    error: [1/keV, its standard error]
  published-eta: {<<: *share, holds: The modulated share of f1(v) by the estimator of Shan (2007).}
  phase-scan:
    holds: The criteria of Shan (2007) for a modulation, against the assumed peak.
    day: [day, "the assumed peak, after 1 January"]
    delta_t: ["1", "the mean of cos ωt"]
    delta_q_t: [keV, "the covariance of the means of the energy and of cos ωt"]

simulate:
  detectors:
    holds: The events that were drawn.
    expected_events: [events, "their mean number, with the background"]
    expected_background: [events, the mean background]
    observable: the observable of the spectrum
  spectrum:
    holds: The spectrum that they were drawn from.
    expected_events: [events, the mean number in the bin]

ensemble:
  estimators:
    holds: The bias, scatter and coverage of each estimator.
    events: &signal [events, the mean signal of a detector]
    truth: [that of the estimate, the true value]
    median: [that of the estimate, the median estimate]
    bias: [that of the estimate, the mean estimate less the truth]
    scatter: [that of the estimate, the standard deviation of the estimates]
    typical_error: [that of the estimate, the median of the reported errors]
    pull_mean: ["1", the mean pull]
    pull_width: ["1", the standard deviation of the pulls]
    coverage_68: ["1", the share of the experiments whose 68% interval holds the truth]
    coverage_95: ["1", the same of the 95% interval]
    open: ["1", the share whose 68% interval has an open end]
    unavailable: &missing ["1", the share without a result]
  spreads:
    holds: The central 68% of the estimates and of the pulls.
    events: *signal
    band_68: [that of the estimate, the central 68% of the estimates]
    pull_band_68: ["1", the central 68% of the pulls]
  estimates:
    holds: Histograms of the estimates, at the first six points of the grid.
    events: *signal
    low: [that of the estimate, where the bin starts; empty for all below]
    high: [that of the estimate, where it ends; empty for all above]
    experiments: &experiments [experiments, those in the bin]
  pulls:
    holds: The same of the pulls.
    events: *signal
    low: ["1", where the bin starts; empty for all below]
    high: ["1", where it ends; empty for all above]
    experiments: *experiments
  tests:
    holds: How often each test is significant.
    events: *signal
    test: the test's ID
    five_percent: ["1", "the share of the experiments with p < 0.05"]
    three_sigma: ["1", the share beyond 3 standard deviations]
    five_sigma: ["1", the share beyond 5]
    unavailable: *missing
  verdicts:
    holds: How often each verdict occurs.
    events: *signal
    value: ["1", the share of the experiments]
  limits:
    holds: The coverage and the spread of the limits.
    events: *signal
    limit: which limit
    truth: ["σ; for a bound on η̃, 1/day", the true value]
    coverage: ["1", the share of the experiments whose limit lies above the truth]
    median: [as the truth, the median limit]
    band_68: [as the truth, the central 68% of the limits]
    band_95: [as the truth, the central 95% of the limits]
    unavailable: *missing

predict:
  detectors:
    holds: Each detector's rate and events.
    total_rate: [counts/day/kg, "the recorded signal, averaged over the year"]
    closed_form_rate: [counts/day/kg, the rate by the closed form of Shan (2007)]
    modulation_fraction: &modulated ["1", the modulated share of the rate]
    expected_events: [events, the signal to expect]
    expected_background: [events, the background to expect]
  recorded-spectrum:
    holds: The signal and the background that each detector should record.
    signal: [events, the signal]
    background: [events, the background]
  spectrum:
    holds: The spectrum before any effect of the detector.
    energy: &energy [keV, the true energy]
    rate: [counts/day/kg/keV, "the rate, averaged over the year"]
    form_factor_squared: ["1", "F²"]
    modulation_fraction: *modulated
  signal:
    holds: That spectrum by element, in the form that signal.spectrum reads.
    element: the element or isotope
    energy: *energy
    rate: [counts/day/kg/keV, "the rate, averaged over the year"]
  through-year:
    holds: The recorded rate through the year.
    day: [day, the time after 1 January]
    rate: [counts/day/kg, the recorded signal]
  sensitivity:
    holds: The limit to expect, and what could be discovered.
    exposure: &multiple ["1", the multiple of the stated exposure]
    limit: limit
    limit_median: [σ, the median limit of background alone]
    limit_band_68: [σ, the central 68% of such limits]
    limit_band_95: [σ, the central 95% of such limits]
    three_sigma: [σ, the cross section at which half of the experiments reach 3 standard deviations]
    five_sigma: [σ, the same for 5]
  neutrino-floor:
    holds: Where neutrinos begin to hide a WIMP.
    exposure: *multiple
    neutrino_events: [events, the neutrinos at that exposure]
  forecast:
    holds: The mass and the error to expect.
    events_*: [events, the signal of the detector of this name]
    mass: [GeV, the mass that the expected spectra give]
    mass_interval_68: &inner [GeV, its 68% interval]
  forecast-with-rates:
    holds: The same with the rates.
    value: &found [GeV, the mass that the expected spectra give]
    interval_68: *inner
  published-forecast:
    holds: The same by the estimators of Shan (2007).
    value: *found
    whole_range_value: [GeV, the mass from Shan's integrals over the whole range]
  posterior: *posterior
  interactions: *interactions
  ratios: *ratios
  splitting: *splitting
  halo:
    holds: The halo's speeds, averaged over the year.
    value: [s/km, f1]
    eta: [s/km, "η, the mean of 1/v over all faster WIMPs"]
  profile:
    holds: The halo's density profile.
    radius: [kpc, the distance from the Galaxy's centre]
    density: [GeV/cm³, the density]
    rotation_speed: [km/s, the rotation speed from the halo alone]

invert:
  velocity: &inverted
    holds: f1(v) of the WIMPs above the threshold.
    energy: [keV, the recoil energy that belongs to the speed]
    value: [s/km, f1]
  velocity-without-threshold: {<<: *inverted, holds: f1(v) of all WIMPs.}
  moments: {<<: *moments, holds: The moments of the WIMPs above the threshold.}
  moments-without-threshold: {<<: *moments, holds: The moments of all WIMPs.}
