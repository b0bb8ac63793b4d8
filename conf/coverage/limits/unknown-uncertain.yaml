# No stated background, and an uncertain exposure and energy scale.
detectors:
  - name: ge
    target: Ge
    energy_range: [2, 100]
    resolution: {constant: 0.1, sqrt: 0.1}
    exposure_kg_days: 1000
    uncertainty: {exposure: 0.05, energy_scale: 0.01}
expected_events: [3, 100, 1e4, 1e8]
truth: {wimp_mass: 30}
estimators: [limits]
experiments: 1000
seed: 154
