detectors:
  - {name: xe, target: Xe-131, energy_range: [4, 60], mass_kg: 5000, efficiency: 0.8}
  - {name: ar, target: Ar-40, energy_range: [10, 150], mass_kg: 50000, background: 1e-9}
form_factor: exponential
truth: {wimp_mass: 50, cross_section: 1e-45, halo: shifted-maxwellian, period: [2027-01-01, 2030-01-01]}
forecast: {wimp_masses: [20], upper_energies: [100]}
