# yaml-language-server: $schema=../study.schema.json
# One file of SIMULATED background; see docs/examples.md.
detectors:
  - name: xenon
    target: Xe
    events: ../../data-samples/demo-limit/events/detector=xenon
    energy_range: [4, 60]
    resolution: {sqrt: 0.3}
    efficiency: 0.8
    exposure_kg_days: 365000
    background:
      - {name: electrons, rate: 1.5e-5, uncertainty: 0.1}
      - {name: neutrons, exponential: 12, events: 40, uncertainty: 0.3}
limits: {masses: [10, 20, 40, 100, 1000]}
