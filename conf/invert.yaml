# The speeds behind a fitted spectrum. One exponential over F² is a Maxwellian at rest.
detectors:
  - name: ge
    target: Ge-76
    energy_range: [2, 200]
    spectrum: {exponentials: [{amplitude: 1, scale: 13}], times_form_factor: true}   # or a table: energy, rate
wimp_mass: 50
