# Energies rounded to 0.1 keV, without a stated background.
detectors:
  - name: ge
    target: Ge
    energy_range: [2, 30]
    energy_step: 0.1
    exposure_kg_days: 1000
expected_events: [3, 30, 3000, 1e6]
truth: {wimp_mass: 10}
estimators: [limits]
experiments: 4000
seed: 131
