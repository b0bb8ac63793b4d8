# Half of the events are a WIMP. Each detector has a control sample of its own.
detectors:
  - name: ge
    target: Ge-76
    energy_range: [2, 50]
    exposure_kg_days: 5e6
    background: [{name: control, table: {file: control.csv, columns: {value: ge}}, simulated_events: 1e7, uncertainty: 0.1}]
  - name: si
    target: Si-28
    energy_range: [2, 50]
    exposure_kg_days: 5e6
    background: [{name: control, table: {file: control.csv, columns: {value: si}}, simulated_events: 1e7, uncertainty: 0.1}]
expected_events: 5e6
truth:
  wimp_mass: 30
  detectors: {ge: {background: [{name: control, table: law.csv, uncertainty: 0.1}]}, si: {background: [{name: control, table: law.csv, uncertainty: 0.1}]}}
estimators: [mass]
experiments: 1000
seed: 379
