detectors:
  - {name: nai, target: NaI, energy_range: [2, 8], amplitudes: amplitudes.csv, quenching: {Na: 0.3, I: 0.09}, resolution: {sqrt: 0.45}}
limits: {masses: [10, 50]}
figures: false
