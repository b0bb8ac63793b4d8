# S1 and S2 in xenon and argon: 1e3 events of signal in each, and ten times as many of background.
detectors:
  - name: xe
    target: Xe
    exposure: 10 tonne years
    observables:
      s1: {from: 3, to: 96, bins: 25, spacing: geometric}
      s2: {from: 300, to: 19200, bins: 12, spacing: geometric}
    response: ../../../data-samples/s1-s2/response-xe.csv
    background:
      - {name: electrons, template: ../../../data-samples/s1-s2/electrons.csv, uncertainty: 0.1}
  - name: ar
    target: Ar
    exposure: 10 tonne years
    observables:
      s1: {from: 3, to: 96, bins: 25, spacing: geometric}
      s2: {from: 300, to: 19200, bins: 12, spacing: geometric}
    response: ../../../data-samples/s1-s2/response-ar.csv
    background:
      - {name: electrons, template: ../../../data-samples/s1-s2/electrons.csv, uncertainty: 0.1}
expected_events: 1e3
truth: {wimp_mass: 30}
estimators: [mass, speeds]
experiments: 500
seed: 701
