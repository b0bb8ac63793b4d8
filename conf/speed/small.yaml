# The mass alone, from 250 + 250 events.
detectors:
  - {name: ge, target: Ge-76, energy_range: [5, 100]}
  - {name: si, target: Si-28, energy_range: [5, 100]}
expected_events: 250
truth: {wimp_mass: 50}
estimators: mass
experiments: 1000000
