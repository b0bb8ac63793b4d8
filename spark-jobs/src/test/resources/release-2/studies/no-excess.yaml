detectors:
  - {name: quiet, target: Ge, energy_range: [2, 40], events: quiet.csv, exposure_kg_days: 1000, uncertainty: {exposure: 0.05},
     background: [{name: flat, rate: 0.02, uncertainty: free}, {name: edge, exponential: 3, events: 480, uncertainty: 0.1}]}
wimp_mass: 20
limits: {masses: [6, 20, 200], eta_masses: [20]}
