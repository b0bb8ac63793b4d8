# No signal, and 30 events of a background that is known to 20%.
detectors:
  - name: ge
    target: Ge
    energy_range: [2, 100]
    resolution: {constant: 0.1, sqrt: 0.1}
    exposure_kg_days: 1000
    background:
      - {name: flat, rate: 0.000153061, uncertainty: 0.2}
      - {name: edge, exponential: 10, events: 15, uncertainty: 0.2}
expected_events: 0
truth: {wimp_mass: 30}
estimators: [verdict]
experiments: 20000
seed: 134
