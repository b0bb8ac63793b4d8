detectors:
  - &crystal {name: first, target: NaI, energy_range: [1, 3], counts: counts.csv, bin_days: 15, time_unit: d,
     time_origin: 2016-01-01, columns: {count: first}, mass_kg: 8}
  - {<<: *crystal, name: second, columns: {count: second}, mass_kg: 12}
