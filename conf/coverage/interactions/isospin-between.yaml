# As isospin.yaml, with so many events that the shapes just begin to tell the mass.
detectors:
  - {name: xe, target: Xe, energy_range: [5, 100], exposure_kg_days: 1000}
  - {name: ge, target: Ge, energy_range: [5, 100], exposure_kg_days: 1000}
expected_events: 30000
truth: {wimp_mass: 50, interaction: {neutron: -0.7}}
estimators: [mass, couplings]
experiments: 500
seed: 167
