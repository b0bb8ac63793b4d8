# False alarms: no modulation, an outage every summer, and a background that decays.
detectors:
  - name: ge
    target: Ge-76
    energy_range: [5, 100]
    live_time: yearly-outages.csv
    mass_kg: 1
    background: 0.03
    background_half_life_days: 700
expected_events: [0, 2000, 20000]
truth: {wimp_mass: 50, modulation: none}
estimators: [modulation, period-scan, published]
wimp_mass: 50
experiments: 2000
seed: 31
