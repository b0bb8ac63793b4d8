# The truth behind data-samples/s1-s2/events/, for simulate, predict and ensemble.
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
truth: {wimp_mass: 30, cross_section: 3e-45, period: [2024-01-01, 2026-01-01]}
seed: 7
