detectors:
  - {name: nai, target: NaI, energy_range: [2, 6], rates: rates.csv}
limits: {masses: [10, 50]}
figures: false
