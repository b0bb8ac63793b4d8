# Limits on Migdal's effect in germanium, over about 160 events of background.
truth:
  wimp_mass: [0.1, 1]
  period: [2020-01-01, 2023-01-01]
  interaction:
    migdal:
      table: ../../reference-data/migdal/migdal_transition_Ge.csv
      binding: ../../reference-data/migdal/binding.csv
      shells: [3]
detectors:
  - name: ge
    target: Ge
    energy_range: [0.1, 3]
    resolution: 0.03
    mass_kg: 1
    uncertainty: {energy_scale: 0.02}
    background: [{name: flat, rate: 0.05, uncertainty: 0.1}]
expected_events: [10, 1000]
estimators: [verdict, limits]
experiments: 2000
