# Rates in three detectors, and the mass error that their exposures would give.
detectors:
  - {name: xenon, target: Xe, energy_range: [4, 60], mass_kg: 5000, efficiency: 0.8}
  - {name: argon, target: Ar, energy_range: [20, 150], mass_kg: 50000, efficiency: 0.5}
  - {name: crystals, target: NaI, energy_range: [1, 6], mass_kg: 250, quenching: {Na: 0.2, I: 0.05}}
truth:
  wimp_mass: 50
  cross_section: 1e-45
  halo: standard
  profile: {model: nfw, scale_radius: 20}   # gives the local density
  period: [2027-01-01, 2032-01-01]
