# A signal in one detector whose background is not stated, and is none.
detectors:
  - name: ge
    target: Ge
    energy_range: [2, 100]
    resolution: {constant: 0.1, sqrt: 0.1}
    exposure_kg_days: 1000
expected_events: [0, 1, 3, 10, 30, 60, 300, 1e4, 1e6, 1e8]
truth: {wimp_mass: 30}
estimators: [verdict, limits]
experiments: 4000
seed: 150
