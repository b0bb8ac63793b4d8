# A WIMP near the limit and well above it, over the background of none-200.yaml.
detectors:
  - name: ge
    target: Ge-76
    energy_range: [2, 50]
    exposure_kg_days: 200
    background: [{name: control, table: {file: control.csv, columns: {value: ge}}, simulated_events: 200, uncertainty: 0.1}]
expected_events: [30, 100]
truth:
  wimp_mass: 30
  detectors: {ge: {background: [{name: control, table: law.csv, uncertainty: 0.1}]}}
estimators: [limits]
experiments: 1000
seed: 374
