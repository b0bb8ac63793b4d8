detectors: [{name: d, target: Ge-76, energy_range: [2, 20], events: few.csv, ignore: [good]}]
figures: false
