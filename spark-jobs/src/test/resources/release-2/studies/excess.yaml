detectors:
  - {name: ge, target: Ge, energy_range: [2, 60], events: ge.csv, resolution: {constant: 0.2, sqrt: 0.05},
     exposure_kg_days: 4e5, uncertainty: {exposure: 0.05},
     background: [{name: flat, rate: 2e-5, uncertainty: 0.1}, {name: k-shell, line: 10.37, uncertainty: free}]}
  - {name: ar, target: Ar, energy_range: [5, 100], events: ar.csv, resolution: {sqrt: 0.3}, exposure_kg_days: 1e6,
     background: [{name: edge, exponential: 20, events: 300, uncertainty: 0.2}]}
  - {name: nai, target: NaI, energy_range: [1, 12], events: nai.csv, quenching: {Na: 0.3, I: 0.09},
     resolution: {sqrt: 0.3}, exposure_kg_days: 3e5, background: 1e-4}
limits: {masses: [10, 30, 100], eta_masses: [30]}
