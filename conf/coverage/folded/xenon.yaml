# The detectors of ../speeds-xenon.yaml, fitted through their models.
detectors:
  - {name: xe, target: Xe-131, energy_range: [5, 200]}
  - {name: ar, target: Ar-40, energy_range: [5, 200]}
form_factor: woods-saxon
expected_events: [250, 5000]
truth:
  wimp_mass: 100
  halo: {model: shifted-maxwellian, v0: 220, earth_speed: 231, cutoff: 700}
estimators: [speeds]
experiments: 500
seed: 23
method: folded
