# The tables that bin/validate writes into docs/validation.md, by section and name.
#
# An entry in braces is {KIND ID STUDY KEY=VALUE ...}. STUDY is a file below conf/coverage, which
# fixes the seed and the number of experiments, and ID a regular expression over its estimators.
# `events` and `mass` choose points of its grid; several points give a range, or with `show` its
# `min` or `max`. Figure.java lists the kinds. A row is repeated for each entry of its `for`, whose
# words take the place of $1, $2 and so on.
mass:
  mass-ge-si:
    head: events each | 20 GeV | Shan | 50 GeV | Shan | 100 GeV | Shan | no estimate, at most
    rows:
      - row: >-
          $1 | {cover mass mass-ge-si events=$2 mass=20} | {cover published.mass mass-ge-si events=$2 mass=20}
          | {cover mass mass-ge-si events=$2 mass=50} | {cover published.mass mass-ge-si events=$2 mass=50}
          | {cover mass mass-ge-si events=$2 mass=100} | {cover published.mass mass-ge-si events=$2 mass=100}
          | {none mass mass-ge-si events=$2 show=max}
        for: [25; 25, 250; 250, "5,000; 5000", 10⁶; 1e6, 10⁹; 1e9]
  mass-others:
    head: "NAME: detectors | shifted Maxwellian | with a stream | Shan, 68%"
    rows:
      - row: "`$1`: $2 | {cover mass mass-$1} | {cover mass mass-$1-stream} | {cover68 published.mass mass-$1}"
        for:
          - ge-si; Ge + Si, 5–100 keV
          - xe-ar; Xe + Ar, 5–200 keV
          - three; Xe 3–60, Ge 5–100, Si 7–150 keV
          - unequal; Ge 2–80, Si 8–150 keV
  mass-tabulated:
    head: NAME | tabulated halo
    rows:
      - row: "`$1` | {cover mass ../reference/mass-$1-table}"
        for: [ge-si, xe-ar, three, unequal]
speeds:
  moments:
    head: "events each | mass given: moments | points | mass fitted: moments | points | Shan: moments | points"
    rows:
      - row: >-
          $1 | {cover68 \w+.moments.* speeds-given-mass events=$2} | {cover68 \w+.velocity speeds-given-mass events=$2}
          | {cover68 \w+.moments.* speeds-fitted-mass events=$2} | {cover68 \w+.velocity speeds-fitted-mass events=$2}
          | {cover68 \w+.published.moments.* speeds-given-mass events=$2} | {cover68 \w+.published.velocity speeds-given-mass events=$2}
        for: [250; 250, "5,000; 5000", 10⁶; 1e6, 10⁹; 1e9]
  moments-xenon:
    head: events each | moments | no estimate
    rows:
      - row: $1 | {cover68 xe.moments.* speeds-xenon events=$2} | {none xe.moments.1 speeds-xenon events=$2}
        for: [250; 250, "5,000; 5000"]
folded:
  folded-hard:
    head: file | GeV | shapes | with rates | no estimate | narrow | mean speeds cover | no speeds, at most | worst mean speed
    rows:
      - row: >-
          `$1` | $2 | {cover mass folded/$1 mass=$2} | {cover mass.with_rates folded/$1 mass=$2}
          | {none mass folded/$1 mass=$2} | {narrow mass folded/$1 mass=$2}
          | {cover68 \w+.moments.1 folded/$1 mass=$2} | {none \w+.moments.1 folded/$1 mass=$2 show=max}
          | {pull \w+.moments.1 folded/$1 mass=$2 show=max digits=1}
        for:
          - nai-cawo4-1e4; 50
          - nai-cawo4-1e6; 50
          - three-25; 100
          - three-5000; 100
          - buried-5000; 20
          - buried-5000; 100
          - buried-1e6; 100
          - uncertain-5000; 100
  folded-mass:
    head: &masses >-
      file | events each | experiments | 20 GeV, shapes | with rates | 50 GeV, shapes | with rates | 100 GeV, shapes | with rates
      | no estimate, at most
    rows:
      - row: &mass >-
          `$1` | $2 | {experiments mass folded/$1 events=$3}
          | {cover mass folded/$1 events=$3 mass=20} | {cover mass.with_rates folded/$1 events=$3 mass=20}
          | {cover mass folded/$1 events=$3 mass=50} | {cover mass.with_rates folded/$1 events=$3 mass=50}
          | {cover mass folded/$1 events=$3 mass=100} | {cover mass.with_rates folded/$1 events=$3 mass=100}
          | {none mass|mass.with_rates folded/$1 events=$3 show=max}
        for:
          - ge-si-few; 25; 25
          - ge-si-few; 250; 250
          - ge-si-few; 5,000; 5000
          - ge-si-many; 10⁶; 1e6
          - ge-si-many; 10⁹; 1e9
          - xe-ar-few; 25; 25
          - xe-ar-few; 250; 250
          - xe-ar-few; 5,000; 5000
          - xe-ar-many; 10⁶; 1e6
          - xe-ar-many; 10⁹; 1e9
  folded-mass-compounds:
    head: *masses
    rows:
      - row: *mass
        for:
          - three-25; 25; 25
          - three-250; 250; 250
          - three-5000; 5,000; 5000
          - three-1e6; 10⁶; 1e6
          - three-1e9; 10⁹; 1e9
          - buried-5000; 5,000; 5000
          - buried-1e6; 10⁶; 1e6
          - buried-1e9; 10⁹; 1e9
          - uncertain-5000; 5,000; 5000
          - uncertain-1e6; 10⁶; 1e6
          - uncertain-1e9; 10⁹; 1e9
  folded-speeds:
    head: &speeds file | mass | events each | moments | points | no estimate, at most
    rows:
      - row: &speed >-
          `$1` | $2 | $3 | {cover68 \w+.moments.* folded/$1 events=$4} | {cover68 \w+.velocity folded/$1 events=$4}
          | {none \w+.moments.1 folded/$1 events=$4 show=max}
        for:
          - ge-si-given; given; 250; 250
          - ge-si-given; given; 5,000; 5000
          - ge-si-given; given; 10⁶; 1e6
          - ge-si-given; given; 10⁹; 1e9
          - ge-si-few; fitted; 250; 250
          - ge-si-few; fitted; 5,000; 5000
          - ge-si-many; fitted; 10⁶; 1e6
          - ge-si-many; fitted; 10⁹; 1e9
          - xe-ar-given; given; 250; 250
          - xe-ar-given; given; 5,000; 5000
          - xe-ar-given; given; 10⁶; 1e6
          - xe-ar-given; given; 10⁹; 1e9
          - xe-ar-few; fitted; 250; 250
          - xe-ar-few; fitted; 5,000; 5000
          - xe-ar-many; fitted; 10⁶; 1e6
          - xe-ar-many; fitted; 10⁹; 1e9
  folded-speeds-others:
    head: *speeds
    rows:
      - row: *speed
        for:
          - three-250; fitted; 250; 250
          - three-5000; fitted; 5,000; 5000
          - three-1e6; fitted; 10⁶; 1e6
          - three-1e9; fitted; 10⁹; 1e9
          - xenon; fitted; 250; 250
          - xenon; fitted; 5,000; 5000
  folded-calibrated:
    head: experiments | the usual intervals | those of `calibrate`
    rows:
      - >-
        {experiments mass folded/three-5000-calibrated} | {cover mass folded/three-5000-calibrated}
        | {cover mass.calibrated folded/three-5000-calibrated}
limits:
  false-claims:
    head: background events | 3 | 30 | 1,000 | 10⁵ | 10⁸
    rows:
      - row: >-
          `$1`$2 | {p05 excess limits/none-$1-3 digits=1} / {claim excess limits/none-$1-3 digits=2}
          | {p05 excess limits/none-$1-30 digits=1} / {claim excess limits/none-$1-30 digits=2}
          | {p05 excess limits/none-$1-1e3 digits=1} / {claim excess limits/none-$1-1e3 digits=2}
          | {p05 excess limits/none-$1-1e5 digits=1} / {claim excess limits/none-$1-1e5 digits=2}
          | {p05 excess limits/none-$1-1e8 digits=1} / {claim excess limits/none-$1-1e8 digits=2}
        for:
          - "exact; : known exactly"
          - "uncertain; : known to 20%"
          - "scale; : the same, with the exposure known to 5% and the energy scale to 1%"
  limits-cover:
    head: NAME | background | signal events | experiments | limit | bound on η | no limit, at most
    rows:
      - row: >-
          `$1` | $2 | $3 | {experiments limit:cross_section limits/$1} | {limit limit:cross_section limits/$1 show=min digits=1}
          | {limit limit:eta.* limits/$1 show=min digits=1} | {none limit:cross_section limits/$1 show=max digits=1}
        for:
          - stated-few; 3 events, known to 20%; 0 to 10⁸
          - stated-many; 10⁴ events, exact; 0 to 10⁸
          - stated-uncertain; 1,000 events, with an uncertain exposure and energy scale; 0 to 10⁸
          - unknown; not stated; 0 to 10⁸
          - unknown-uncertain; not stated, with an uncertain exposure and energy scale; 3 to 10⁸
          - mixed-stream; three targets, one with a stated background, in a halo with a stream; 3 to 10⁶
          - several; five unequal detectors, with backgrounds of every kind; about 1,000
          - rounded-unknown; not stated, with energies rounded to 0.1 keV; 3 to 10⁶
  rounded:
    head: NAME | `excess` without a signal | limit
    rows:
      - >-
        `rounded-stated` | {claim excess limits/rounded-stated events=0 digits=2}
        | {limit limit:cross_section limits/rounded-stated show=min digits=1}
      - "`rounded-none-1e8` | {claim excess limits/rounded-none-1e8 digits=2} |"
uncertainties:
  uncertain-claims:
    head: KIND | known to | 10³ | 10⁶ | 10⁹
    rows:
      - row: >-
          `$1` | $2 | {claim excess unknowns/$1-none scale=1e-3 digits=2} | {claim excess unknowns/$1-none digits=2}
          | {claim excess unknowns/$1-none scale=1e3 digits=2}
        for: &kinds
          - signal; 10%, and a shared exposure to 5%
          - shape; 1%
          - scale; 2%
          - threshold; 5%
          - quenching; 10%
          - resolution; 20%
  uncertain-cover:
    head: KIND | the limit covers | the mass's 68% interval covers | with rates
    rows:
      - row: >-
          `$1` | {limit limit:cross_section unknowns/$1-limit scale=1e-3 show=min}, {limit limit:cross_section unknowns/$1-limit show=min},
          {limit limit:cross_section unknowns/$1-limit scale=1e3 show=min}
          | {cover68 mass unknowns/$1-mass scale=1e-3}, {cover68 mass unknowns/$1-mass}, {cover68 mass unknowns/$1-mass scale=1e3}
          | {cover68 mass.with_rates unknowns/$1-mass scale=1e-3}, {cover68 mass.with_rates unknowns/$1-mass},
          {cover68 mass.with_rates unknowns/$1-mass scale=1e3}
        for: *kinds
  wrong-shapes:
    head: file | `excess`
    rows:
      - row: "`$1` | {claim excess unknowns/$1 digits=2}"
        for: [tilt, waves, rise]
observables:
  observables-mass:
    head: file | events of signal | experiments | mass | with rates | mean speed, Xe | Ar
    rows:
      - row: >-
          `$1` | $2 | {experiments mass observables/$1} | {cover mass observables/$1} | {cover mass.with_rates observables/$1}
          | {cover xe.moments.1 observables/$1} | {cover ar.moments.1 observables/$1}
        for: ["mass-1e3; 1,000", mass-1e6; 10⁶]
  two-sided:
    head: events of signal | 1 | 3 | 8 | 20
    rows:
      - >-
        the interval covers | {limit limit:two_sided observables/two-sided events=1 digits=1}
        | {limit limit:two_sided observables/two-sided events=3 digits=1} | {limit limit:two_sided observables/two-sided events=8 digits=1}
        | {limit limit:two_sided observables/two-sided events=20 digits=1}
interactions:
  couplings:
    head: NAME | truth and targets | fitted | 5,000 events each | 10⁶ | no estimate, at most
    rows:
      - row: >-
          `$1` | $2 | $3 | {cover $4 interactions/$1 events=5000} | {cover $4 interactions/$1 events=1e6}
          | {none $4 interactions/$1 show=max}
        for:
          - spin; spin-dependent, on neutrons, in Xe + Ge; mass; mass
          - isospin; fn/fp = −0.7 in Xe + Ge; mass; mass
          - isospin; the same; fn/fp; couplings.fn_fp
          - an-ap; an/ap = 0.7 in F + Ge; an/ap; couplings.an_ap
          - admixture; with and without spin, in Xe + Ge + Ar; their ratio; couplings.sd_neutron_si
          - endothermic; a splitting of 30 keV in Xe + Ge; mass; mass
          - endothermic; the same; splitting; couplings.splitting
          - endothermic; the same; both at once; couplings.mass_and_splitting
          - exothermic; a splitting of −30 keV in Xe + Ge; mass; mass
          - exothermic; the same; splitting; couplings.splitting
          - exothermic; the same; both at once; couplings.mass_and_splitting
  couplings-between:
    head: file | events each | mass | fn/fp
    rows:
      - "`isospin-between` | 30,000 | {cover mass interactions/isospin-between} | {cover couplings.fn_fp interactions/isospin-between}"
signals:
  mediator:
    head: file | what | covers
    rows:
      - >-
        `signals/mediator.yaml` | the mass through a mediator of 10 MeV, at 20 and 50 GeV, from 5,000 and 10⁶ events each
        | {cover mass signals/mediator}
  published-signals:
    head: file in `conf/reference/` | what | result
    rows:
      - >-
        `coverage-migdal.yaml` | the coverage of 90% limits at 0.1 and 1 GeV, with 10 and 1,000 events of signal
        | {limit limit:cross_section ../reference/coverage-migdal digits=1}
      - >-
        `coverage-neutrinos.yaml` | `excess` from ⁸B and no WIMP, in 30 kg, a tonne and 1,000 tonnes
        | {claim excess ../reference/coverage-neutrinos set=detectors.xe.mass_kg=30 digits=2},
        {claim excess ../reference/coverage-neutrinos digits=2},
        {claim excess ../reference/coverage-neutrinos set=detectors.xe.mass_kg=1e6 digits=2}
modulation:
  efficiency-modulation:
    head: file in `conf/coverage/` | what | Wimpscope | Shan
    rows:
      - row: "`$1.yaml` | $2 | {cover68 mass $1 digits=1} | {cover68 published.mass $1 digits=1}"
        for:
          - real-detectors-1e3; the mass's 68% coverage with efficiency, quenching and 30% background
          - real-detectors-1e6; the same with 10⁶ events
      - >-
        `modulation-none.yaml` | share with p < 0.05, with no modulation but outages and a decaying background
        | {p05 modulation modulation-none digits=1} | {p05 ge.published.modulation modulation-none digits=1}
      - the same | the period scan's | {p05 modulation.period_scan modulation-none digits=1} |
      - >-
        `modulation-injected.yaml` | coverage of the fraction at the expected phase
        | {cover68 ge.modulation.fraction modulation-injected digits=1} |
      - >-
        `modulation-late.yaml` | coverage of the free fraction and the peak, 48 days late
        | {cover68 ge.modulation.(free_fraction|peak_day) modulation-late digits=1} |
      - >-
        `cross-section.yaml` | coverage of density × cross section, threshold 0.05 keV, mass fitted
        | {cover68 .*density_cross_section cross-section digits=1} |
  modulation-claims:
    head: file | what | result
    rows:
      - >-
        `decay-2`, `-3`, `-6` | `seen` over 2, 3 and 6 years, with no modulation but an unstated decay of 30 days; the highest of eight sizes
        | {claim modulation.seen modulation/decay-2 show=max digits=1}, {claim modulation.seen modulation/decay-3 show=max digits=1},
        {claim modulation.seen modulation/decay-6 show=max digits=1}
      - >-
        `six-sigma` | `seen`, for a true modulation that is expected at 6σ over 3 years; 2,000 experiments
        | {share modulation.seen modulation/six-sigma digits=1}
      - >-
        `daily`, `sidereal` | the 68% coverage of the fraction, with 2,000 to 10⁹ events
        | {cover68 ge.modulation.fraction modulation/daily} and {cover68 ge.modulation.fraction modulation/sidereal}
      - >-
        `daily-none`, `sidereal-none` | 3σ from a stop at the same hours of every day; 0.27 would be exact
        | {claim modulation modulation/daily-none digits=1} and {claim modulation modulation/sidereal-none digits=1}
  modulated-wimp:
    head: file | events of signal | the 68% region covers | the limit covers
    rows:
      - row: "`$1` | $2 | {cover68 modulation.region modulation/$1} | {limit limit:modulation modulation/$1}"
        for: [wimp; 10⁵ to 10⁷, wimp-uncertain; 10⁶ and 10⁷]
runs:
  runs-cover:
    head: events of signal in each | the mass | the amplitude in Ge | in Si | the limit | no mass
    rows:
      - row: >-
          $1 | {cover mass runs/signal-$2} | {cover68 ge.modulation.fraction runs/signal-$2} | {cover68 si.modulation.fraction runs/signal-$2}
          | {limit limit:cross_section runs/signal-$2} | {none mass runs/signal-$2}
        for: [10³; 1e3, 10⁶; 1e6, 10⁹; 1e9]
  runs-claims:
    head: events of background | an excess | a modulation of the rate | a WIMP's modulation is claimed
    rows:
      - row: >-
          $1 | {p05 excess runs/none-$2 digits=1} / {claim excess runs/none-$2 digits=2}
          | {p05 modulation runs/none-$2 digits=1} / {claim modulation runs/none-$2 digits=2} | {claim modulation.wimp runs/none-$2 digits=2}
        for: [10³; 1e3, 10⁶; 1e6, 10⁹; 1e9]
samples:
  control-samples:
    head: events | in the control sample | an excess | the limit | the mass | no mass
    rows:
      - row: >-
          $1 | $3 | {p05 excess samples/none-$2 set=detectors.ge.background.control.simulated_events=$4 digits=1}
          / {claim excess samples/none-$2 set=detectors.ge.background.control.simulated_events=$4 digits=2}
          | {limit limit:cross_section samples/limit-$2 set=detectors.ge.background.control.simulated_events=$4}
          | {cover mass samples/mass-$2 set=detectors.ge.background.control.simulated_events=$4,detectors.si.background.control.simulated_events=$4}
          | {none mass samples/mass-$2 set=detectors.ge.background.control.simulated_events=$4,detectors.si.background.control.simulated_events=$4}
        for:
          - 200; 200; 50; 50
          - 200; 200; 200; 200
          - 200; 200; 2,000; 2000
          - 10⁴; 1e4; 2,500; 2500
          - 10⁴; 1e4; 10⁴; 1e4
          - 10⁴; 1e4; 10⁵; 1e5
          - 10⁷; 1e7; 2.5 × 10⁶; 2.5e6
          - 10⁷; 1e7; 10⁷; 1e7
          - 10⁷; 1e7; 10⁸; 1e8
      - 10⁷ | 10⁷, in 24 bins | | | {cover mass samples/mass-coarse} | {none mass samples/mass-coarse}
windows:
  best-window:
    head: events a month | `excess`
    rows:
      - 30 | {archives excess windows/month-30 digits=2}
      - 1,000 | {archives excess windows/month-1000 digits=2}
