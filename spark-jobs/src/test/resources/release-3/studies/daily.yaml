detectors:
  - {name: ge, target: Ge-76, energy_range: [2, 20], events: dated.csv, mass_kg: 1, live_time: live.csv}
modulation: {period_days: sidereal, trend: {half_lives: [271]}}
detail: brief
limits: {masses: [10], eta_masses: [10]}
figures: false
