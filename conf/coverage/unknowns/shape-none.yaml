# No signal and 1e6 events; the shapes of the backgrounds are known to 1%.
detectors:
  - name: ge
    target: Ge
    energy_range: [1, 21]
    quenching: 0.25
    resolution: {constant: 0.1, sqrt: 0.1}
    efficiency: turn-on.csv
    exposure_kg_days: 1000
    background:
      - {name: flat, rate: 25, uncertainty: 0.1, shape_uncertainty: 0.01}
      - {name: edge, exponential: 4, events: 500000, uncertainty: 0.1, shape_uncertainty: 0.01}
expected_events: 0
truth: {wimp_mass: 20}
estimators: [verdict]
experiments: 20000
seed: 302
