# Efficiency, quenching and a background of 30% of the 1e3 events of each detector.
detectors:
  - {name: ge, target: Ge-76, energy_range: [1, 31], quenching: lindhard,
     efficiency: efficiency.csv, background: 0.01, exposure_kg_days: 1000}
  - {name: si, target: Si-28, energy_range: [1, 31], quenching: 0.3,
     efficiency: efficiency.csv, background: 0.01, exposure_kg_days: 1000}
expected_events: 700
truth:
  wimp_mass: [20, 50, 100]
estimators: [mass, speeds, published]
experiments: 2000
seed: 41
