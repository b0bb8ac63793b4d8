# A WIMP from the modulation alone. The analysis knows nothing of the background, which has a line and decays.
detectors:
  - name: nai
    target: NaI
    energy_range: [2, 20]
    quenching: {Na: 0.3, I: 0.09}
    resolution: {sqrt: 0.45}
    mass_kg: 250
expected_events: [1e5, 3e5, 1e6, 1e7]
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
seed: 48
