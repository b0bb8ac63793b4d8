# How well do 250 or 5,000 events a detector measure a light and a heavy WIMP?
detectors:
  - {name: ge, target: Ge-76, energy_range: [5, 100]}
  - {name: si, target: Si-28, energy_range: [5, 100]}
expected_events: [250, 5000]
truth:
  wimp_mass: [20, 50, 100]
  halo: standard
experiments: 500
seed: 1
