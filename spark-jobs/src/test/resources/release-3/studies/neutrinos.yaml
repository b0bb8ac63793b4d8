detectors:
  - {name: xe, target: Xe, energy_range: [1, 30], exposure: 100 tonne years, resolution: 0.2, recoil_efficiency: efficiency-best.csv,
     background: [{name: b8, neutrinos: {spectrum: flux.csv, flux: 5.16e6, solar: true}, uncertainty: 0.04}, {name: flat, rate: 1e-6}]}
truth: {wimp_mass: 8, cross_section: 1e-44, interaction: {mediator_mass: 0.01}, period: [2024-01-01, 2026-01-01]}
forecast: {exposures: [10]}
limits: {masses: [8]}
figures: false
