detectors:
  - {name: fitted, target: Ge-76, energy_range: [2, 200],
     spectrum: {exponentials: [{amplitude: 1, scale: 13}], times_form_factor: true}}
  - {name: table, target: Si, energy_range: [1, 58], spectrum: spectrum.csv}
wimp_mass: 50
