# The mass through a mediator of 10 MeV, in blurred detectors of two natural elements.
truth:
  wimp_mass: [20, 50]
  interaction: {mediator_mass: 0.01}
detectors:
  - {name: ge, target: Ge, energy_range: [2, 100], resolution: 0.2}
  - {name: si, target: Si, energy_range: [2, 100], resolution: 0.2}
expected_events: [5000, 1000000]
estimators: mass
experiments: 500
