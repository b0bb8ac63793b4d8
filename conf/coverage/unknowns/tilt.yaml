# No signal. The background of 1e6 events is taken for flat to 1%, and has a tilt of 1%.
detectors:
  - name: ge
    target: Ge
    energy_range: [2, 50]
    exposure_kg_days: 1000
    background: [{name: flat, rate: 20.833333, uncertainty: 0.1, shape_uncertainty: 0.01}]
expected_events: 0
truth:
  wimp_mass: 30
  detectors: {ge: {background: [{name: flat, table: tilt.csv}]}}
estimators: [verdict]
experiments: 2000
seed: 319
