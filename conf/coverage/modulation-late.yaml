# An injected modulation that peaks 48 days late, under outages and a decaying background.
detectors:
  - name: ge
    target: Ge-76
    energy_range: [5, 100]
    live_time: yearly-outages.csv
    mass_kg: 1
    background: 0.03
    background_half_life_days: 700
expected_events: [20000, 1e6]
truth: {wimp_mass: 50, modulation: {fraction: 0.1, peak: 2000-07-20}}
estimators: [modulation, published]
wimp_mass: 50
experiments: 2000
seed: 33
