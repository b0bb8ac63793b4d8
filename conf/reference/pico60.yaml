# PICO-60's limit on the spin-dependent cross section with a proton. docs/reference-data.md says where to get the files.
# A bubble chamber measures no energies, so the range only has to hold every recoil.
detectors:
  - name: pico
    target: C3F8
    energy_range: [3.3, 1000]
    events: no-events.csv
    recoil_efficiency: {F: ../../reference-data/pico60/efficiency-F.csv, C: 0}
    exposure_kg_days: 1167
interaction: {type: spin-dependent, proton: 1, neutron: 0}
limits:
  halo: {model: standard, v0: 220, earth_speed: 232, escape_speed: 544}
  overlay: {published: ../../reference-data/pico60/PICO60.txt}
