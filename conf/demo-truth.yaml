# The truth behind the demo's archive. data-samples/README.md has the command that draws it.
detectors:
  - {name: ge, target: Ge-76, energy_range: [2, 100], mass_kg: 1000, live_time: demo-outages.csv}
  - {name: si, target: Si-28, energy_range: [2, 100], mass_kg: 4000}
truth:
  wimp_mass: 40
  cross_section: 3.0e-44
  halo: standard
  period: [2020-01-01, 2026-01-01]
seed: 2007
