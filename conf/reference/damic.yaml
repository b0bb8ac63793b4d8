# DAMIC's energies with its efficiency and its background model.
# The verdict is an excess. DAMIC reports one too, and does not claim a WIMP (arXiv:2007.15622).
detectors:
  - name: damic
    target: Si
    energy_range: [0.05, 6]
    events: [../../reference-data/damic/excess-workshop-damic-data.csv]
    efficiency: {file: ../../reference-data/damic/excess-workshop-damic-efficiency.csv, ignore: [Total Exposure]}
    background: ../../reference-data/damic/excess-workshop-damic-background.csv
    quenching: lindhard
    exposure_kg_days: 10.927
wimp_mass: 5
