# The truth behind the archive of demo-limit.yaml. data-samples/README.md has the command that draws it.
detectors:
  - name: xenon
    target: Xe
    energy_range: [4, 60]
    resolution: {sqrt: 0.3}
    efficiency: 0.8
    exposure_kg_days: 365000
    background:
      - {name: electrons, rate: 1.5e-5, uncertainty: 0.1}
      - {name: neutrons, exponential: 12, events: 40, uncertainty: 0.3}
  - name: crystal
    target: CaWO4
    energy_range: [0.3, 40]
    resolution: 0.06
    exposure_kg_days: 50
    background:
      - {name: compton, rate: 0.5, uncertainty: 0.2}
      - {name: edge, exponential: 0.1, events: 300, uncertainty: 0.2}
expected_events: 0
truth:
  wimp_mass: 30
  period: [2024-01-01, 2025-01-01]
seed: 2007
