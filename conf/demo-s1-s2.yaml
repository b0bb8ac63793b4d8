# SIMULATED events with an S1 and an S2, in xenon and argon (see demo-s1-s2-truth.yaml).
events: [../data-samples/s1-s2/events]
detectors:
  - name: xe
    target: Xe
    exposure: 2 tonne years
    observables:
      s1: {from: 3, to: 96, bins: 25, spacing: geometric}
      s2: {from: 300, to: 19200, bins: 12, spacing: geometric}
    response: ../data-samples/s1-s2/response-xe.csv
    background:
      - {name: electrons, template: ../data-samples/s1-s2/electrons.csv, uncertainty: 0.1}
  - name: ar
    target: Ar
    exposure: 2 tonne years
    observables:
      s1: {from: 3, to: 96, bins: 25, spacing: geometric}
      s2: {from: 300, to: 19200, bins: 12, spacing: geometric}
    response: ../data-samples/s1-s2/response-ar.csv
    background:
      - {name: electrons, template: ../data-samples/s1-s2/electrons.csv, uncertainty: 0.1}
limits:
  masses: [10, 30, 100]
  eta_masses: [30]
