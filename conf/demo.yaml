# Six years of SIMULATED events in three detectors: background, and a WIMP of 40 GeV (see demo-truth.yaml).
events: [../data-samples/demo/events]
detectors:
  - name: ge
    target: Ge
    energy_range: [2, 100]        # keV, as recorded
    resolution: {constant: 0.2, sqrt: 0.05}
    mass_kg: 200
    live_time: demo-outages.csv
    background:                   # counts/day/kg/keV, with a relative uncertainty
      - {name: compton, rate: 1.0e-4, uncertainty: 0.1}
  - name: ar
    target: Ar
    energy_range: [5, 120]
    resolution: {sqrt: 0.3}
    exposure_kg_days: 1.0e6
    background:
      - {name: electrons, rate: 4.0e-5, uncertainty: 0.1}
  - name: nai
    target: NaI
    energy_range: [1, 20]
    quenching: {Na: 0.3, I: 0.09}
    resolution: {sqrt: 0.3, linear: 0.01}
    exposure_kg_days: 5.0e5
    background:
      - {name: flat, rate: 5.0e-4, uncertainty: 0.1}
limits:
  masses: [10, 14, 20, 28, 40, 60, 100, 200, 500, 1000]
