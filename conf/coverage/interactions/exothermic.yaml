# A WIMP that gives off 30 keV.
detectors:
  - {name: xe, target: Xe, energy_range: [5, 100], exposure_kg_days: 1000}
  - {name: ge, target: Ge, energy_range: [5, 100], exposure_kg_days: 1000}
expected_events: [5000, 1e6]
truth: {wimp_mass: 50, interaction: {splitting: -30}}
estimators: [mass, splitting]
experiments: 500
seed: 164
