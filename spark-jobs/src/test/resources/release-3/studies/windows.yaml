detectors:
  - {name: ge, target: Ge, energy_range: [2, 20], events: dated.csv, mass_kg: 1, live_time: live.csv, resolution: 0.2,
     background: [{name: flat, rate: 0.091, uncertainty: 0.1}, {name: edge, exponential: 3, events: 300, uncertainty: 0.2}]}
windows: {time: year, energy: [[2, 6], [2, 20]]}
limits: {masses: [10, 50], eta_masses: [10]}
figures: false
