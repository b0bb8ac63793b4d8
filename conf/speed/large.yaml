# The mass and the speeds, from a million events in each detector.
detectors:
  - {name: ge, target: Ge-76, energy_range: [5, 100]}
  - {name: si, target: Si-28, energy_range: [5, 100]}
expected_events: 1e6
truth: {wimp_mass: 50}
estimators: [mass, speeds]
experiments: 10000
