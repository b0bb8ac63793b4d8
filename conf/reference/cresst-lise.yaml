# The limit of CRESST-II's detector Lise. docs/reference-data.md says where to get the files.
detectors:
  - name: lise
    target: CaWO4
    energy_range: [0.307, 40]
    events: [../../reference-data/cresst/Lise_AR.dat]
    resolution: 0.062
    efficiency:
      O: ../../reference-data/cresst/Lise_eff_AR_O.dat
      Ca: ../../reference-data/cresst/Lise_eff_AR_Ca.dat
      W: ../../reference-data/cresst/Lise_eff_AR_W.dat
    exposure_kg_days: 52.15
limits:
  halo: {model: standard, v0: 220, earth_speed: 232, escape_speed: 544}
  overlay: {published: ../../reference-data/cresst/Lise_TestCase.dat}
