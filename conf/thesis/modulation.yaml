# predict: the modulated share of the spectrum (the thesis's chapter 5).
detectors:
  - {name: ge, target: Ge-76, energy_range: [0, 200]}
form_factor: woods-saxon
truth:
  wimp_mass: 100
  halo: {model: shifted-maxwellian, v0: 220}
energies: [0, 15, 30, 50]
