# The released demo: SIMULATED germanium and silicon events, from a WIMP of 40 GeV.
events: [events]
detectors:
  - name: ge
    target: Ge-76
    energy_range: [2, 100]        # keV
    mass_kg: 1000
    live_time: demo-outages.csv
  - name: si
    target: Si-28
    energy_range: [2, 100]
    mass_kg: 4000
