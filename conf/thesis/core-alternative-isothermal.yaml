# predict: the core radius at which the halo gives 170 km/s at 8 kpc and 220 km/s far out.
detectors:
  - {name: ge, target: Ge-76, energy_range: [0, 200]}
truth: {wimp_mass: 100, profile: alternative-isothermal}
