# No WIMP. Each experiment measures its smooth background with a new control sample in 192 bins.
detectors:
  - name: ge
    target: Ge-76
    energy_range: [2, 50]
    exposure_kg_days: 200
    background: [{name: control, table: {file: control.csv, columns: {value: ge}}, simulated_events: 200, uncertainty: 0.1}]
expected_events: 0
truth:
  wimp_mass: 30
  detectors: {ge: {background: [{name: control, table: law.csv, uncertainty: 0.1}]}}
estimators: [verdict]
experiments: 4000
seed: 371
