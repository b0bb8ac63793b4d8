detectors: [{name: d, target: Ge-76, energy_range: [2, 100], spectrum: {exponentials: [{amplitude: 1, scale: 13}, {amplitude: 1, scale: 5}]}}]
wimp_mass: 50
figures: false
