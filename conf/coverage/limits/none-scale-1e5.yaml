# As none-uncertain-1e5.yaml, with an uncertain exposure and energy scale too.
detectors:
  - name: ge
    target: Ge
    energy_range: [2, 100]
    resolution: {constant: 0.1, sqrt: 0.1}
    exposure_kg_days: 1000
    uncertainty: {exposure: 0.05, energy_scale: 0.01}
    background:
      - {name: flat, rate: 0.510204, uncertainty: 0.2}
      - {name: edge, exponential: 10, events: 50000, uncertainty: 0.2}
expected_events: 0
truth: {wimp_mass: 30}
estimators: [verdict]
experiments: 20000
seed: 144
