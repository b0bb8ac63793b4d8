# Three targets, one with a stated background, in a halo with a stream.
detectors:
  - name: ge
    target: Ge
    energy_range: [2, 100]
    resolution: {constant: 0.1, sqrt: 0.1}
    exposure_kg_days: 1000
    background:
      - {name: flat, rate: 0.000153061, uncertainty: 0.2}
      - {name: edge, exponential: 10, events: 15, uncertainty: 0.2}
  - {name: si, target: Si, energy_range: [5, 100], exposure_kg_days: 3000}
  - {name: cawo4, target: CaWO4, energy_range: [1, 40], resolution: 0.2, exposure_kg_days: 100}
expected_events: [3, 30, 3000, 1e6]
truth: {wimp_mass: 30, halo: {model: standard, streams: [{fraction: 0.2, speed: 400, dispersion: 25}]}}
estimators: [verdict, limits]
experiments: 1000
seed: 155
