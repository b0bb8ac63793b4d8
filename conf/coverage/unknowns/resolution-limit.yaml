# A signal near the limit, in 1e6 events; the resolution is known to 20%.
detectors:
  - name: ge
    target: Ge
    energy_range: [1, 21]
    quenching: 0.25
    resolution: {constant: 0.1, sqrt: 0.1}
    efficiency: turn-on.csv
    exposure_kg_days: 1000
    uncertainty: {resolution: 0.2}
    background:
      - {name: flat, rate: 25, uncertainty: 0.1}
      - {name: edge, exponential: 4, events: 500000, uncertainty: 0.1}
expected_events: [1e+04, 200000]
truth: {wimp_mass: 20}
estimators: [limits]
experiments: 500
seed: 414
