# Coverage of density × cross section, with a threshold that hides almost no WIMP.
detectors:
  - {name: ge, target: Ge-76, energy_range: [0.05, 200], exposure_kg_days: 1e7}
  - {name: si, target: Si-28, energy_range: [0.05, 200], exposure_kg_days: 1e8}
truth: {wimp_mass: [20, 50], cross_section: 1e-44}
estimators: [cross-section]
experiments: 2000
seed: 51
