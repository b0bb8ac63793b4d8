# What kind of WIMP? Run predict on this file, or simulate it and analyse what that writes.
detectors:
  - {name: xe, target: Xe, energy_range: [5, 100], exposure_kg_days: 1e6}
  - {name: ge, target: Ge, energy_range: [5, 100], exposure_kg_days: 3e5}
  - {name: si, target: Si, energy_range: [5, 100], exposure_kg_days: 1e6}
truth:
  wimp_mass: 50
  cross_section: 3e-43
  interaction: {neutron: -0.3}
couplings: true
posterior: {model: standard, earth_speed: {mean: 250, sigma: 10}}
forecast: {wimp_masses: [50], upper_energies: [150]}
