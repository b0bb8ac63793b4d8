# No signal and 1e6 events; the threshold is known to 5%.
detectors:
  - name: ge
    target: Ge
    energy_range: [1, 21]
    quenching: 0.25
    resolution: {constant: 0.1, sqrt: 0.1}
    efficiency: turn-on.csv
    exposure_kg_days: 1000
    uncertainty: {threshold: 0.05}
    background:
      - {name: flat, rate: 25, uncertainty: 0.1}
      - {name: edge, exponential: 4, events: 500000, uncertainty: 0.1}
expected_events: 0
truth: {wimp_mass: 20}
estimators: [verdict]
experiments: 20000
seed: 308
