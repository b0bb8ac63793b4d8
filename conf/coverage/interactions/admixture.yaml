# Scattering with and without spin at once.
detectors:
  - {name: xe, target: Xe, energy_range: [5, 100], exposure_kg_days: 1000}
  - {name: ge, target: Ge, energy_range: [5, 100], exposure_kg_days: 1000}
  - {name: ar, target: Ar, energy_range: [5, 100], exposure_kg_days: 1000}
expected_events: [5000, 1e6]
truth: {wimp_mass: 50, interaction: {spin_dependent: {neutron: 1e5}}}
estimators: [couplings]
experiments: 500
seed: 166
