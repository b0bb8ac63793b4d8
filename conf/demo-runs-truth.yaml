# The truth behind the archive of demo-runs.yaml. data-samples/README.md has the command that draws it.
detectors:
  - name: ge
    target: Ge
    energy_range: [1, 20]
    runs: {file: ../data-samples/runs/runs.csv, cuts: {good: true}}
    resolution: "{sigma}"
    efficiency: {turn_on: "{turn_on}", width: 0.2, plateau: 0.9}
    uncertainty: {threshold: {"trigger {period}": 0.03}}
    background:
      - {name: compton, rate: 0.03, follows_efficiency: true}
      - {name: ge-68, line: 10.37, events: 3000, half_life_days: 271, follows_efficiency: true}
      - {name: zn-65, line: 8.98, events: 800, half_life_days: 244, follows_efficiency: true}
      - {name: excess, exponential: 1.5, events: 9000, half_life_days: 200, follows_efficiency: true}
expected_events: 0
truth: {wimp_mass: 10}
seed: 2007
