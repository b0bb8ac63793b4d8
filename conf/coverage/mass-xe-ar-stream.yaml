# Coverage of the mass: xenon and argon, a halo with a stream.
detectors:
  - {name: xe, target: Xe-131, energy_range: [5, 200]}
  - {name: ar, target: Ar-40, energy_range: [5, 200]}
form_factor: woods-saxon
bins: {first_width: 10, count: 6}
expected_events: [25, 250, 5000, 1e6, 1e9]
truth:
  wimp_mass: [20, 50, 100]
  halo: {model: shifted-maxwellian, v0: 220, earth_speed: 231, cutoff: 700,
         streams: [{fraction: 0.2, speed: 400, dispersion: 25}]}
estimators: [mass]
experiments: 2000
seed: 5
