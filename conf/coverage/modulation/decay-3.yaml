# No modulation, and a decay of 30 days that the analysis is not told of. The steady events set its size in errors.
detectors:
  - name: nai
    target: NaI
    energy_range: [2, 6]
    mass_kg: 100
    bins: {count: 1}
expected_events: [1e4, 1e5, 3e5, 1e6, 3e6, 1e7, 3e7, 1e8]
truth:
  wimp_mass: 50
  modulation: none
  period: [2020-04-20, 2023-04-21]
  detectors: {nai: {background: [{exponential: 10, events: 1e4, half_life_days: 30}]}}
estimators: [modulation]
experiments: 1000
seed: 43
