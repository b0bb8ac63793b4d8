# yaml-language-server: $schema=../study.schema.json
# Would these two detectors find a WIMP of 30 GeV, and measure its mass? See docs/examples.md.
detectors:
  - name: xenon
    target: Xe
    energy_range: [4, 60]
    exposure_kg_days: 100000
    background: [{rate: 1.0e-4, uncertainty: 0.1}]
  - name: argon
    target: Ar
    energy_range: [10, 120]
    exposure_kg_days: 1000000
    background: [{rate: 1.0e-5, uncertainty: 0.1}]
truth: {wimp_mass: 30, cross_section: 5.0e-45}
limits: {masses: [10, 30, 100, 1000]}
forecast: {wimp_masses: [20, 30, 50], upper_energies: 120}
estimators: [verdict, mass]
experiments: 500
