detectors:
  - {name: d, target: Ge-76, energy_range: [2, 20], events: dated.csv, mass_kg: 1, live_time: live.csv,
     background: [{name: flat, rate: 0.091, uncertainty: 0.1}, {name: edge, exponential: 3, events: 300, uncertainty: 0.2}]}
limits: {masses: [10], eta_masses: [10]}
detail: brief
figures: false
