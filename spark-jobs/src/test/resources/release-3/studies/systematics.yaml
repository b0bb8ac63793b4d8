detectors:
  - name: ge
    target: Ge
    energy_range: [2, 20]
    histogram: spectrum.csv
    exposure: 1 tonne days
    resolution: 0.3
    efficiency: {file: "efficiency-{cut}.csv", anchors: {cut: {-1: low, 0: best, 1: high}}}
    uncertainty: {exposure: {fiducial: 0.03}, energy_scale: 0.01}
    background:
      - {name: flat, rate: 4, uncertainty: 0.05, shape_uncertainty: 0.01}
      - {name: edge, exponential: 4, events: 7600, uncertainty: 0.1}
nuisances: {cut: {range: [-1, 1]}}
limits: {masses: [10, 50], eta_masses: [10]}
figures: false
