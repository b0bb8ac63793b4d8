# Coverage of moments and f1(v), with the mass fitted.
detectors:
  - {name: ge, target: Ge-76, energy_range: [5, 100]}
  - {name: si, target: Si-28, energy_range: [5, 100]}
form_factor: woods-saxon
expected_events: [250, 5000, 1e6, 1e9]
truth:
  wimp_mass: [20, 50, 100]
  halo: {model: shifted-maxwellian, v0: 220, earth_speed: 231, cutoff: 700}
estimators: [speeds, published]
experiments: 2000
seed: 22
