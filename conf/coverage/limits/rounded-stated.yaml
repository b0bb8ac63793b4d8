# Energies rounded to 0.1 keV, over a stated background.
detectors:
  - name: ge
    target: Ge
    energy_range: [2, 30]
    energy_step: 0.1
    exposure_kg_days: 1000
    background:
      - {name: edge, exponential: 5, events: 10000, uncertainty: 0.1}
expected_events: [0, 300, 1e5]
truth: {wimp_mass: 10}
estimators: [verdict, limits]
experiments: 20000
seed: 131
