# A spin-dependent WIMP on natural xenon and germanium.
detectors:
  - {name: xe, target: Xe, energy_range: [5, 100], exposure_kg_days: 1000}
  - {name: ge, target: Ge, energy_range: [5, 100], exposure_kg_days: 1000}
expected_events: [5000, 1e6]
truth: {wimp_mass: 50, interaction: {type: spin-dependent, proton: 0, neutron: 1}}
estimators: [mass]
experiments: 500
seed: 161
