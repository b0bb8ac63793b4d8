detectors:
  - {name: d, target: Ge, energy_range: [2, 20], exposure_kg_days: 1000, resolution: {constant: 0.3}, efficiency: efficiency-best.csv,
     background: [{name: flat, rate: 1, uncertainty: 0.1}, {name: edge, exponential: 4, events: 5000}]}
truth: {wimp_mass: 30, cross_section: 1e-42}
limits: {masses: [20]}
forecast: {exposures: [1]}
energies: [3]
figures: false
