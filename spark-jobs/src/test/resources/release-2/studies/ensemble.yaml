detectors:
  - {name: ge, target: Ge-76, energy_range: [5, 100], resolution: 0.5, exposure_kg_days: 1000, uncertainty: {exposure: 0.05},
     background: [{name: edge, exponential: 30, events: 300, uncertainty: 0.2}]}
  - {name: si, target: Si-28, energy_range: [5, 100], resolution: 0.5, exposure_kg_days: 1000, background: 0.002}
expected_events: 2000
truth: {wimp_mass: 30}
estimators: [verdict, limits, mass]
experiments: 100
seed: 22
