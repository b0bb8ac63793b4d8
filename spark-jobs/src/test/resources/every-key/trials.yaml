detectors: [{name: d, target: Ge-76, energy_range: [5, 100]}, {name: si, target: Si-28, energy_range: [5, 100]}]
truth: {wimp_mass: 30}
expected_events: 500
experiments: 20
estimators: [mass]
figures: false
