# Coverage of the mass: unequal energy ranges, the shifted Maxwellian.
detectors:
  - {name: ge, target: Ge-76, energy_range: [2, 80]}
  - {name: si, target: Si-28, energy_range: [8, 150]}
form_factor: woods-saxon
bins: {first_width: 10, count: 6}
expected_events: [25, 250, 5000, 1e6, 1e9]
truth:
  wimp_mass: [20, 50, 100]
  halo: {model: shifted-maxwellian, v0: 220, earth_speed: 231, cutoff: 700}
estimators: [mass, published]
experiments: 2000
seed: 10
