# CRESST's energies, which have no times. They are background, so only the spectra mean anything.
detectors:
  - name: lise
    target: CaWO4
    energy_range: [0.3, 40]
    events: [../../reference-data/cresst/Lise_AR.dat]
    efficiency: ../../reference-data/cresst/Lise_eff_AR_O.dat
    exposure_kg_days: 52.15
  - name: surface
    target: Al2O3
    energy_range: [0.01, 1]
    events: [../../reference-data/cresst/surface-data.txt]
