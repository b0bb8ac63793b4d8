detectors:
  - {name: ge, target: Ge, energy_range: [1, 30], quenching: lindhard, efficiency: efficiency.csv,
     background: background.csv, exposure_kg_days: 700, expected_events: 6000}
  - {name: oxygen, target: CaWO4, recoil_nucleus: O, energy_range: [2, 80], background: 0.01, mass_kg: 1,
     expected_events: 5000}
truth: {wimp_mass: 30, period: [2020-01-01, 2021-01-01]}
bins: {count: 4}
seed: 12
