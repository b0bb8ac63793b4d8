# A true modulation whose fraction is six times its error, over three years.
detectors:
  - name: nai
    target: NaI
    energy_range: [2, 6]
    bins: {count: 1}
expected_events: 1e6
truth: {wimp_mass: 50, modulation: {fraction: 0.009}, period: [2020-01-01, 2023-01-01]}
estimators: [modulation]
experiments: 2000
seed: 47
