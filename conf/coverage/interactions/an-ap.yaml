# Spin-dependent couplings, from a target with an odd proton and one with an odd neutron.
detectors:
  - {name: f, target: F, energy_range: [5, 200], exposure_kg_days: 1000}
  - {name: ge, target: Ge, energy_range: [5, 100], exposure_kg_days: 1000}
expected_events: [5000, 1e6]
truth: {wimp_mass: 50, interaction: {type: spin-dependent, proton: 1, neutron: 0.7}}
estimators: [couplings]
experiments: 500
seed: 165
