# Two-sided limits from toys, in S1 and S2 with 100 events of background.
detectors:
  - name: xe
    target: Xe
    exposure: 0.1 tonne years
    observables:
      s1: {from: 3, to: 96, bins: 25, spacing: geometric}
      s2: {from: 300, to: 19200, bins: 12, spacing: geometric}
    response: ../../../data-samples/s1-s2/response-xe.csv
    background:
      - {name: electrons, template: ../../../data-samples/s1-s2/electrons.csv, uncertainty: 0.1}
expected_events: [1, 3, 8, 20]
truth: {wimp_mass: 30}
limits: {method: two-sided, toys: 4000}
estimators: [limits]
experiments: 2000
seed: 703
