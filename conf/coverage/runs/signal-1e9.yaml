# A WIMP in two detectors with an upgrade, and about half as much background, of which some decays.
detectors:
  - &ge
    name: ge
    target: Ge-76
    energy_range: [2, 50]
    runs: upgrade.csv
    resolution: "{sigma}"
    efficiency: {turn_on: "{turn_on}", width: 0.5, plateau: 0.9}
    background:
      - {name: flat, rate: 30, uncertainty: 0.1, follows_efficiency: true}
      - {name: line, line: 10.4, events: 1e8, uncertainty: free, half_life_days: 271, follows_efficiency: true}
      - {name: excess, exponential: 2, events: 3e8, uncertainty: 0.2, half_life_days: 200, follows_efficiency: true}
  - {<<: *ge, name: si, target: Si-28}
expected_events: 1e9
truth: {wimp_mass: 30}
estimators: [mass, modulation, limits]
experiments: 1000
seed: 363
