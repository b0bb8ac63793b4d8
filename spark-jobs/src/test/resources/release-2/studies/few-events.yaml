detectors:
  - {name: sparse, target: Xe, energy_range: [4, 40], events: sparse.csv, exposure_kg_days: 1000,
     background: [{name: neutrons, exponential: 12, events: 3, uncertainty: 0.3}]}
limits: {masses: [10, 50], eta_masses: [50]}
