# Couplings to which xenon is nearly blind.
detectors:
  - {name: xe, target: Xe, energy_range: [5, 100], exposure_kg_days: 1000}
  - {name: ge, target: Ge, energy_range: [5, 100], exposure_kg_days: 1000}
expected_events: [5000, 1e6]
truth: {wimp_mass: 50, interaction: {neutron: -0.7}}
estimators: [mass, couplings]
experiments: 500
seed: 162
