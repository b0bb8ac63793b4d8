# predict: the expected errors of the default and the published mass, for 250 + 250 events.
detectors:
  - {name: ge, target: Ge-76, energy_range: [1, 200]}
  - {name: si, target: Si-28, energy_range: [1, 200]}
form_factor: woods-saxon
bins: {first_width: 10}
expected_events: 250
truth:
  wimp_mass: 50
  halo: {model: shifted-maxwellian, v0: 220, earth_speed: 231, orbit_speed: 0, cutoff: 700}
