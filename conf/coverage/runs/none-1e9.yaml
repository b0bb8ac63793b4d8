# Background alone in a detector with an upgrade. Some of it decays.
detectors:
  - name: ge
    target: Ge-76
    energy_range: [2, 50]
    runs: upgrade.csv
    resolution: "{sigma}"
    efficiency: {turn_on: "{turn_on}", width: 0.5, plateau: 0.9}
    background:
      - {name: flat, rate: 100, uncertainty: 0.1, follows_efficiency: true}
      - {name: line, line: 10.4, events: 2e8, uncertainty: free, half_life_days: 271, follows_efficiency: true}
      - {name: excess, exponential: 2, events: 5e8, uncertainty: 0.2, half_life_days: 200, follows_efficiency: true}
expected_events: 0
truth: {wimp_mass: 30}
estimators: [verdict, modulation, modulated-wimp]
experiments: 3000
seed: 373
