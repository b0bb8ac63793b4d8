# A background that is taken for flat, and is not. See docs/unknowns.md.
detectors:
  - name: ge
    target: Ge
    energy_range: [2, 50]
    exposure_kg_days: 1000
    background: [{name: flat, rate: 20.8, uncertainty: 0.1}]
truth:
  wimp_mass: 30
  detectors: {ge: {background: [{name: flat, rate: 20.6}, {name: slope, exponential: 20, events: 11000}]}}
expected_events: 0
estimators: [verdict, limits]
experiments: 200
