# DAMA/LIBRA's residuals at 2-6 keVee. docs/reference-data.md says where to get the file.
detectors:
  - name: dama
    target: NaI
    energy_range: [2, 6]
    rates: ../../reference-data/dama/2-6keV.txt
    columns: {time: 1, rate: 2, half_width: 3, error: 4}
    quenching: {Na: 0.3, I: 0.09}
    resolution: nai-resolution.csv
    time_unit: d
    time_origin: 1995-01-01
modulation: {trend: 0}
