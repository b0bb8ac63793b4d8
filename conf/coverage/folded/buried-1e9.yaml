# NaI + CaWO4 + Ar in a halo with a stream, with 20 times as much background as signal, known to 20%.
detectors:
  - name: nai
    target: NaI
    energy_range: [1, 21]
    quenching: {Na: 0.3, I: 0.09}
    resolution: {sqrt: 0.3, linear: 0.01}
    exposure_kg_days: 1000
    background:
      - {name: flat, rate: 500000, uncertainty: 0.2}
      - {name: edge, exponential: 4, events: 1e10, uncertainty: 0.2}
  - name: cawo4
    target: CaWO4
    energy_range: [1, 61]
    resolution: {constant: 0.1, sqrt: 0.05}
    exposure_kg_days: 1000
    background:
      - {name: flat, rate: 166667, uncertainty: 0.2}
      - {name: edge, exponential: 12, events: 1e10, uncertainty: 0.2}
  - name: ar
    target: Ar
    energy_range: [10, 160]
    resolution: {constant: 0.3, sqrt: 0.3}
    exposure_kg_days: 1000
    background:
      - {name: flat, rate: 66666.7, uncertainty: 0.2}
      - {name: edge, exponential: 30, events: 1e10, uncertainty: 0.2}
expected_events: 1e9
truth:
  wimp_mass: [20, 50, 100]
  halo: {model: standard, streams: [{fraction: 0.2, speed: 400, dispersion: 25}]}
estimators: [mass]
experiments: 150
seed: 78
