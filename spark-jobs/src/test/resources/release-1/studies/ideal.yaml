detectors:
  - {name: ge, target: Ge-76, energy_range: [2, 100], mass_kg: 1000, live_time: live.csv}
  - {name: ge2, target: Ge-76, energy_range: [4, 80], exposure_kg_days: 400000}
  - {name: si, target: Si-28, energy_range: [2, 100], mass_kg: 4000}
truth: {wimp_mass: 40, cross_section: 5e-44, period: [2020-01-01, 2022-01-01]}
bins: {count: 5}
seed: 11
