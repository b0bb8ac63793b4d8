# NaI + CaWO4, whose heavy nuclei are nearly alike, with as much background as signal, known to 10%.
detectors:
  - name: nai
    target: NaI
    energy_range: [1, 21]
    quenching: {Na: 0.3, I: 0.09}
    resolution: {constant: 0.1, sqrt: 0.1}
    exposure_kg_days: 1000
    background: [{name: flat, rate: 0.5, uncertainty: 0.1}]
  - name: cawo4
    target: CaWO4
    energy_range: [1, 41]
    resolution: {constant: 0.1, sqrt: 0.1}
    exposure_kg_days: 1000
    background: [{name: flat, rate: 0.25, uncertainty: 0.1}]
expected_events: 1e4
truth: {wimp_mass: 50}
estimators: [mass, speeds]
experiments: 500
seed: 81
