detectors:
  - {name: nai, target: NaI, energy_range: [1, 8], quenching: {Na: 0.3, I: 0.09}, resolution: 0.5, mass_kg: 100,
     efficiency: efficiency.csv, background: background.csv, background_half_life_days: 900, expected_events: 3000}
truth:
  wimp_mass: 60
  period: [2020-01-01, 2021-01-01]
  halo: {model: standard, streams: [{fraction: 0.1, speed: 400, dispersion: 20}]}
  profile: evans
seed: 13
