# No WIMP, but the Sun's ⁸B neutrinos: about 1,200 of them in xenon, whose quenching is uncertain.
# --set detectors.xe.mass_kg=... gives other numbers.
truth: {wimp_mass: 6, period: [2020-01-01, 2024-01-01]}
detectors:
  - name: xe
    target: Xe
    energy_range: [0.1, 1]
    quenching: 0.15
    resolution: 0.03
    mass_kg: 1000
    uncertainty: {quenching: 0.03}
    background:
      - name: b8
        neutrinos: {spectrum: ../../reference-data/neutrinos/8B.txt, flux: 5.16e6, solar: true}
        uncertainty: 0.04
      - {name: flat, rate: 1e-4, uncertainty: 0.1}
expected_events: 0
estimators: [verdict, modulation, modulated-wimp]
experiments: 10000
