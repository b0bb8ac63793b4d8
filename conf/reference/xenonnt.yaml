# XENONnT's electron recoils as a histogram, to test reading and a null result. They are no search for WIMPs, so the
# limit means nothing. docs/reference-data.md says where to get the files.
detectors:
  - name: xenonnt
    target: Xe
    energy_range: [1, 30]
    histogram: {file: ../../reference-data/xenonnt-er/data_bin30.txt, unit: events/(tonne year keV)}
    efficiency: ../../reference-data/xenonnt-er/efficiency.txt
    background: {file: ../../reference-data/xenonnt-er/bkg_model.txt, unit: events/(tonne year keV)}
    exposure_kg_days: 423690
limits: {masses: [10, 50]}
