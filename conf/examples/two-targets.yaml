# yaml-language-server: $schema=../study.schema.json
# A WIMP of 50 GeV in two detectors without background; see docs/examples.md.
detectors:
  - {name: ge, target: Ge-76, energy_range: [2, 100], expected_events: 3000}
  - {name: si, target: Si-28, energy_range: [2, 100], expected_events: 3000}
truth: {wimp_mass: 50}
