events: events.csv
bad_rows: skip
bins: {count: 3}
detectors:
  - {name: ge, target: Ge-76, energy_range: [5, 100], live_time: live.csv}
  - {name: si, target: Si, energy_range: [5, 100]}
