# predict: the published mass and its error for 25 + 25 events (the thesis's chapter 4).
detectors:
  - {name: ge, target: Ge-76, energy_range: [0, 200]}
  - {name: si, target: Si-28, energy_range: [0, 200]}
form_factor: woods-saxon
expected_events: 25
truth:
  wimp_mass: [25, 50, 200]
  halo: {model: shifted-maxwellian, v0: 220, earth_speed: 231, orbit_speed: 0, cutoff: 700}
forecast: {upper_energies: [200, 250, 300]}
