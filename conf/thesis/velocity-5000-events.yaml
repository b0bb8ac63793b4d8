# ensemble: f1(v) from 5000 events with the thesis's bins; --replay 0 draws one such experiment.
# The range ends at the largest recoil that the cut at 700 km/s allows.
detectors:
  - {name: ge, target: Ge-76, energy_range: [0, 264]}
form_factor: woods-saxon
bins: {count: 10, first_width: 10, per_window: 4}
wimp_mass: 100
expected_events: 5000
truth:
  wimp_mass: 100
  halo: {model: shifted-maxwellian, v0: 220, earth_speed: 231, orbit_speed: 0, cutoff: 700}
estimators: [speeds, published]
experiments: 2000
