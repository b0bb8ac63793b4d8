detectors:
  - {name: ge, target: Ge, energy_range: [2, 20], histogram: spectrum.csv, exposure_kg_days: 1000, resolution: 0.3,
     signal: {spectrum: "signal-{mass}.csv", masses: [10, 30], cross_section: 1e-40},
     background: [{name: flat, rate: 4, uncertainty: 0.05}, {name: edge, exponential: 4, events: 7600, uncertainty: 0.1}]}
figures: false
