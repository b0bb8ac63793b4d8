detectors:
  - {name: xe, target: Xe-131, energy_range: [4, 50], events: xe.csv}
  - {name: si, target: Si-28, energy_range: [5, 80], events: si.csv}
limits: {masses: [30], eta_masses: [30]}
figures: false
