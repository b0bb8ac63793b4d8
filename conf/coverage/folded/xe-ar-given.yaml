# Speeds from blurred natural Xe + Ar, with the mass given.
detectors:
  - {name: xe, target: Xe, energy_range: [5, 100], resolution: {constant: 0.3, sqrt: 0.3}, exposure_kg_days: 1000}
  - {name: ar, target: Ar, energy_range: [5, 200], resolution: {constant: 0.3, sqrt: 0.3}, exposure_kg_days: 1000}
wimp_mass: 50
expected_events: [250, 5000, 1e6, 1e9]
truth:
  wimp_mass: 50
estimators: [speeds]
experiments: 500
seed: 63
