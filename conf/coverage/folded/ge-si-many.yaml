# Blurred natural Ge + Si, with many events.
detectors:
  - {name: ge, target: Ge, energy_range: [5, 100], resolution: {constant: 0.3, sqrt: 0.3}, exposure_kg_days: 1000}
  - {name: si, target: Si, energy_range: [5, 100], resolution: {constant: 0.3, sqrt: 0.3}, exposure_kg_days: 1000}
expected_events: [1e6, 1e9]
truth:
  wimp_mass: [20, 50, 100]
estimators: [mass, speeds]
experiments: 500
seed: 62
