# With ../store-format-1/events.csv, it fills the counts by month, by phase and by window.
events: ../store-format-1/events.csv
bad_rows: skip
bins: {count: 3}
modulation: {period_days: 1}
windows: {time: year, energy: [[5, 10]]}
detectors:
  - {name: ge, target: Ge-76, energy_range: [5, 100], live_time: ../store-format-1/live.csv}
  - {name: si, target: Si, energy_range: [5, 100]}
