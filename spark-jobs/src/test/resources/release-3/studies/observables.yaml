detectors:
  - name: xe
    target: Xe
    exposure: 1 tonne years
    observables: {s1: [2, 5, 9, 14, 20], s2: {from: 0, to: 2, bins: 2}}
    histogram: cells.csv
    response: response.csv
    background: [{name: electrons, template: template.csv, uncertainty: 0.1}]
limits: {masses: [20, 100], eta_masses: [20], method: two-sided, toys: 2000}
figures: false
