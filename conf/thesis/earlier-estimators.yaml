# ensemble: Appendix D's estimators. In narrow bins the two linear slopes scatter as √(3/4) : 1.
detectors:
  - {name: ge, target: Ge-76, energy_range: [2, 62]}
form_factor: woods-saxon
bins: {count: 10, spacing: equal}
wimp_mass: 100
expected_events: 5000
truth:
  wimp_mass: 100
  halo: {model: shifted-maxwellian, v0: 220, earth_speed: 231, orbit_speed: 0, cutoff: 700}
estimators: [published, earlier]
experiments: 10000
