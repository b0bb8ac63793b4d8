detectors:
  - {name: d, target: Xe, exposure: 1 tonne years, observables: {s1: {from: 2, to: 20, bins: 4}, s2: [0, 1, 2]}, response: response.csv,
     background: [{name: b, template: template.csv}]}
truth: {wimp_mass: 30, cross_section: 1e-44}
limits: {masses: [30]}
forecast: {exposures: [1]}
energies: [3]
figures: false
