detectors:
  - {name: ge, target: Ge, energy_range: [2, 60], resolution: 0.3, exposure_kg_days: 4e6,
     background: [{name: flat, rate: 2e-5, uncertainty: 0.1}]}
  - {name: nai, target: NaI, energy_range: [1, 12], quenching: {Na: 0.3, I: 0.09}, resolution: {sqrt: 0.3},
     exposure_kg_days: 3e6, uncertainty: {exposure: 0.05}, background: 1e-4}
truth: {wimp_mass: 30, cross_section: 4e-44}
forecast: {wimp_masses: [20], upper_energies: [12], exposures: [10]}
limits: {masses: [10, 50]}
