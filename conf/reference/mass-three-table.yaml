# Coverage of the mass: three targets, Necib, Lisanti and Belokurov's halo.
detectors:
  - {name: xe, target: Xe-131, energy_range: [3, 60]}
  - {name: ge, target: Ge-76, energy_range: [5, 100]}
  - {name: si, target: Si-28, energy_range: [7, 150]}
form_factor: woods-saxon
bins: {first_width: 10, count: 6}
expected_events: [25, 250, 5000, 1e6, 1e9]
truth:
  wimp_mass: [20, 50, 100]
  halo: {table: ../../reference-data/halo/f_v_summed_distribution.txt}
estimators: [mass]
experiments: 2000
seed: 9
