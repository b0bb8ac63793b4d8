detectors:
  - {name: xe, target: Xe, energy_range: [4, 50], events: xe.csv, exposure_kg_days: 3e5}
  - {name: si, target: Si, energy_range: [4, 80], events: si.csv, resolution: 0.3, exposure_kg_days: 2e6,
     uncertainty: {exposure: 0.03, energy_scale: 0.01}}
couplings: true
posterior: {model: standard, v0: [100, 400], earth_speed: {mean: 250, sigma: 15}}
limits: {masses: [30]}
