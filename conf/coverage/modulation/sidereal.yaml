# A cycle of one sidereal day, a stop at the same hours of every day, and a background that decays.
detectors:
  - name: ge
    target: Ge-76
    energy_range: [5, 100]
    live_time: nights.csv
    mass_kg: 1
    background: [{exponential: 30, events: 1e4, half_life_days: 60}]
modulation: {period_days: sidereal}
expected_events: [2000, 1e6, 1e9]
truth: {wimp_mass: 50, modulation: {fraction: 0.1}}
estimators: [modulation]
experiments: 1000
seed: 50
