# A signal above 10,000 events of a background that is known exactly.
detectors:
  - name: ge
    target: Ge
    energy_range: [2, 100]
    resolution: {constant: 0.1, sqrt: 0.1}
    exposure_kg_days: 1000
    background:
      - {name: flat, rate: 0.0510204}
      - {name: edge, exponential: 10, events: 5000}
expected_events: [0, 30, 300, 1e4, 1e6, 1e8]
truth: {wimp_mass: 30}
estimators: [verdict, limits]
experiments: 4000
seed: 152
