# Each kind of mapping that a study file can hold, for SchemaTest.
events: [{path: events}]
form_factor: helm
bins: {count: 5}
modulation: {trend: {half_lives: [60]}}
interaction: {type: spin-dependent, spins: {Ge-73: {j: 4.5, proton: 0.03, neutron: 0.4}}}
posterior: {v0: {mean: 230, sigma: 20}}
limits: {confidence: 0.9}
forecast: {exposures: 10}
compare: {}
figures: {limit: {x: [1, 100]}}
windows: {time: year}
detectors:
  - name: ge
    target: {element: Ge, mass_number: 73}
    energy_range: [5, 100]
    resolution: {constant: 1}
    uncertainty: {exposure: 0.1}
    background: [{rate: 1}]
    live_time: {file: live.csv}
truth:
  wimp_mass: 50
  modulation: {fraction: 0.1}
  interaction: {spin_dependent: {proton: 1}}
  halo: {model: maxwellian, streams: [{fraction: 0.1, speed: 400, dispersion: 30}]}
  profile: {model: evans}
