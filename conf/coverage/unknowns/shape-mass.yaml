# 1e6 events of signal, and a fifth as many of background; the shapes of the backgrounds are known to 1%.
detectors:
  - name: ge
    target: Ge
    energy_range: [1, 21]
    quenching: 0.25
    resolution: {constant: 0.1, sqrt: 0.1}
    efficiency: turn-on.csv
    exposure_kg_days: 1000
    background:
      - {name: flat, rate: 5, uncertainty: 0.1, shape_uncertainty: 0.01}
      - {name: edge, exponential: 4, events: 100000, uncertainty: 0.1, shape_uncertainty: 0.01}
  - name: si
    target: Si
    energy_range: [1, 21]
    quenching: 0.3
    resolution: {constant: 0.1, sqrt: 0.1}
    efficiency: turn-on.csv
    exposure_kg_days: 1000
    background:
      - {name: flat, rate: 5, uncertainty: 0.1, shape_uncertainty: 0.01}
      - {name: edge, exponential: 4, events: 100000, uncertainty: 0.1, shape_uncertainty: 0.01}
expected_events: 1e6
truth: {wimp_mass: 30}
estimators: [mass]
experiments: 200
seed: 502
