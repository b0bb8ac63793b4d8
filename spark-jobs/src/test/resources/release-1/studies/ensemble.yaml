detectors:
  - {name: ge, target: Ge-76, energy_range: [5, 100]}
  - {name: si, target: Si-28, energy_range: [5, 100]}
expected_events: [400, 1e6]
truth: {wimp_mass: 50, period: [2020-01-01, 2021-07-01]}
estimators: [mass, speeds, modulation, period-scan, published]
bins: {count: 3}
experiments: 12
seed: 14
