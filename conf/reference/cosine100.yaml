# COSINE-100's counts in 15-day bins. Each mass is the crystal's mass times its efficiency.
detectors:
  - &crystal
    name: crystal2
    target: NaI
    energy_range: [1, 3]
    counts: ../../reference-data/cosine100/EventRate_erc1-3.csv
    quenching: {Na: 0.3, I: 0.09}
    resolution: nai-resolution.csv
    time_unit: d
    time_origin: 2016-01-01
    bin_days: 15
    columns: {time: day_centers, count: counts_crystal2, live_fraction: livetime_efficiency_crystal2}
    mass_kg: 8.637
  - <<: *crystal
    name: crystal3
    columns: {time: day_centers, count: counts_crystal3, live_fraction: livetime_efficiency_crystal3}
    mass_kg: 8.756
  - <<: *crystal
    name: crystal4
    columns: {time: day_centers, count: counts_crystal4, live_fraction: livetime_efficiency_crystal4}
    mass_kg: 16.82
  - <<: *crystal
    name: crystal6
    columns: {time: day_centers, count: counts_crystal6, live_fraction: livetime_efficiency_crystal6}
    mass_kg: 11.954
  - <<: *crystal
    name: crystal7
    columns: {time: day_centers, count: counts_crystal7, live_fraction: livetime_efficiency_crystal7}
    mass_kg: 11.768
modulation: {trend: auto}
