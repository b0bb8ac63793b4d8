detectors:
  - {name: quiet, target: Ge, energy_range: [2, 40], events: quiet.csv, exposure_kg_days: 1000,
     uncertainty: {exposure: 0.05, energy_scale: 0.02}}
  - {name: sparse, target: Ge, energy_range: [4, 40], events: sparse.csv, exposure_kg_days: 1000}
limits: {masses: [5, 10, 100], eta_masses: [10]}
