detectors: [{name: d, target: Ge, energy_range: [2, 20]}]
truth: {wimp_mass: 30, cross_section: 1e-44}
energies: [3, 9]
figures: false
