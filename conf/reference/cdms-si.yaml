# The limit of CDMS II's silicon detectors. docs/reference-data.md says where to get the files.
detectors:
  - name: cdms
    target: Si
    energy_range: [7, 100]
    events: [../../reference-data/cdms-si/events.csv]
    resolution: 0.3
    efficiency: ../../reference-data/cdms-si/efficiency.csv
    exposure_kg_days: 140.2
limits:
  halo: {model: standard, v0: 220, earth_speed: 232, escape_speed: 544}
  overlay: {published: ../../reference-data/cdms-si/limit.csv}
