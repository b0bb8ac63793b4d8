detectors:
  - {name: a, target: Ge-76, energy_range: [1, 100], mass_kg: 3000}
  - {name: b, target: Ge-76, energy_range: [1, 100], mass_kg: 1000}
truth: {wimp_mass: 50, cross_section: 1e-44, period: [2020-01-01, 2021-07-01]}
wimp_mass: 50
estimators: [speeds, cross-section, modulation, earlier]
bins: {count: 2}
experiments: 12
seed: 15
