# CoGeNT's public release. docs/reference-data.md says where to get the files.
detectors:
  - name: cogent
    target: Ge
    energy_range: [0.5, 2]
    events: [../../reference-data/cogent/LE.txt]
    columns: {time: 1, energy: 2, rise: 3}
    cuts: {rise: [-0.7, 0.7]}
    time_origin: 2009-11-02T04:00:38.8Z
    live_time: ../../reference-data/cogent/live-time.csv
    mass_kg: 0.333
modulation: {trend: auto}
