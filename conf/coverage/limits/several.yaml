# Five detectors of very different sizes, whose backgrounds are stated, a lower bound, or not stated.
detectors:
  - {name: xe, target: Xe, energy_range: [5, 50], exposure_kg_days: 1000, background: [{rate: 1e-4, uncertainty: 0.2}]}
  - {name: ge-1, target: Ge, energy_range: [2, 50], exposure_kg_days: 500}
  - {name: ge-2, target: Ge, energy_range: [2, 50], exposure_kg_days: 500}
  - {name: ar, target: Ar, energy_range: [10, 100], exposure_kg_days: 3000, background: [{rate: 1e-5, uncertainty: at-least}]}
  - {name: si, target: Si, energy_range: [5, 100], exposure_kg_days: 10}
truth: {wimp_mass: 30, cross_section: 1e-42}
estimators: [limits]
experiments: 2000
seed: 156
