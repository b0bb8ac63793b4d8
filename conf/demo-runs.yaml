# Four years of simulated background in germanium, with an upgrade and decaying lines. docs/runs.md follows this study.
events: [../data-samples/runs/events]
detectors:
  - name: ge
    target: Ge
    energy_range: [1, 20]
    runs: {file: ../data-samples/runs/runs.csv, cuts: {good: true}}
    resolution: "{sigma}"
    efficiency: {turn_on: "{turn_on}", width: 0.2, plateau: 0.9}
    uncertainty: {threshold: {"trigger {period}": 0.03}}
    background:
      - {name: compton, rate: 0.03, uncertainty: free, follows_efficiency: true}
      - {name: ge-68, line: 10.37, uncertainty: free, half_life_days: 271, follows_efficiency: true}
      - {name: zn-65, line: 8.98, uncertainty: free, half_life_days: 244, follows_efficiency: true}
      - {name: excess, exponential: 1.5, uncertainty: free, half_life_days: free, follows_efficiency: true}
limits: {masses: [5, 6, 8, 10, 15, 20, 50, 100], eta_masses: [10]}
