# Two detectors that see SIMULATED background and no WIMP (see demo-limit-truth.yaml).
events: [../data-samples/demo-limit/events]
detectors:
  - name: xenon
    target: Xe
    energy_range: [4, 60]         # keV
    resolution: {sqrt: 0.3}
    efficiency: 0.8
    exposure_kg_days: 365000
    background:                   # counts/day/kg/keV, or events in the range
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
limits:
  confidence: 0.9
  halo: standard
