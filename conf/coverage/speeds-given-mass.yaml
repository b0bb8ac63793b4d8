# Coverage of moments and f1(v), with the mass given.
detectors:
  - {name: ge, target: Ge-76, energy_range: [5, 100]}
  - {name: si, target: Si-28, energy_range: [5, 100]}
form_factor: woods-saxon
wimp_mass: 50
expected_events: [250, 5000, 1e6, 1e9]
truth:
  wimp_mass: 50
  halo: {model: shifted-maxwellian, v0: 220, earth_speed: 231, cutoff: 700}
estimators: [speeds, published]
experiments: 2000
seed: 21
