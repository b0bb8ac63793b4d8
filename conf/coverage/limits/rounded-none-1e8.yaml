# Energies rounded to 0.01 keV, of background alone.
detectors:
  - name: ge
    target: Ge
    energy_range: [2, 30]
    energy_step: 0.01
    exposure_kg_days: 1000
    background:
      - {name: edge, exponential: 5, events: 1e8, uncertainty: 0.1}
expected_events: 0
truth: {wimp_mass: 10}
estimators: [verdict]
experiments: 20000
seed: 131
