# The same as wimp.yaml, with an uncertain quenching and exposure.
detectors:
  - name: nai
    target: NaI
    energy_range: [2, 20]
    quenching: {Na: 0.3, I: 0.09}
    resolution: {sqrt: 0.45}
    mass_kg: 250
    uncertainty: {quenching: 0.1, exposure: 0.05}
expected_events: [1e6, 1e7]
truth:
  wimp_mass: 30
  period: [2020-01-01, 2026-01-01]
  detectors:
    nai:
      background:
        - {rate: 1}
        - {line: 3.2, events: 3e5}
        - {exponential: 3, events: 1e6, half_life_days: 4500}
estimators: [modulated-wimp]
experiments: 1000
seed: 49
