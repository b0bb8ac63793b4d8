# The limit of CRESST's sapphire detector above ground. docs/reference-data.md says where to get the files.
detectors:
  - name: surface
    target: Al2O3
    energy_range: [0.0197, 0.6]
    events: [../../reference-data/cresst/surface-data.txt]
    resolution: 0.00374
    exposure_kg_days: 4.6e-5
limits:
  halo: {model: standard, v0: 220, earth_speed: 232, escape_speed: 544}
  overlay: {published: ../../reference-data/cresst/surface-limit.csv}
