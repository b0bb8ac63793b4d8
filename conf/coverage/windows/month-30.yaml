# One window of background alone. Each 72 experiments stand for the windows of one archive.
detectors:
  - name: ge
    target: Ge
    energy_range: [2, 20]
    resolution: 0.2
    exposure_kg_days: 30
    background: [{exponential: 20, events: 30, uncertainty: 0.2}]
expected_events: 0
truth: {wimp_mass: 30}
estimators: [verdict]
experiments: 720000
seed: 90
