# No signal, and 1e3 events of a background that is known exactly.
detectors:
  - name: ge
    target: Ge
    energy_range: [2, 100]
    resolution: {constant: 0.1, sqrt: 0.1}
    exposure_kg_days: 1000
    background:
      - {name: flat, rate: 0.00510204}
      - {name: edge, exponential: 10, events: 500}
expected_events: 0
truth: {wimp_mass: 30}
estimators: [verdict]
experiments: 20000
seed: 135
