# XENONnT's three runs with S2 alone: responses and templates at anchors, and 16 nuisance parameters.
# `toys: 0` gives the asymptotic limits in seconds.
detectors:
  - name: sr0
    target: Xe
    exposure: 1.50 tonne years
    observables: [cs2]
    histogram: ../../reference-data/xenonnt-s2only/counts_sr0.csv
    response:
      file: "../../reference-data/xenonnt-s2only/response/response_nr_tqy_{qy}_sr0.csv"
      anchors: {qy: [-3, -2, -1, 0, 1, 2, 3]}
    uncertainty: {signal: {efficiency0: 0.112}}
    background:
      - name: cevns
        template:
          file: "../../reference-data/xenonnt-s2only/templates/science_roi_background_sr0_template_cevns_tqy_{qy}_1d.h5"
          anchors: {qy: [-3, -2, -1, 0, 1, 2, 3]}
          unit: events/(tonne year)
        uncertainty: {flux: 0.0381, efficiency0: 0.112}
      - name: cathode
        template:
          file: "../../reference-data/xenonnt-s2only/templates/science_roi_background_sr0_template_cathode_tsys_{shape0}_1d.h5"
          anchors: {shape0: [-3, -2, -1, 0, 1, 2, 3]}
          unit: events/(tonne year)
        uncertainty: 0.146
      - name: de
        template:
          file: ../../reference-data/xenonnt-s2only/templates/science_roi_background_sr0_template_de_1d.h5
          unit: events/(tonne year)
        uncertainty: 0.408
      - name: ae
        template:
          file: ../../reference-data/xenonnt-s2only/templates/science_roi_background_sr0_template_ae_1d.h5
          unit: events/(tonne year)
        uncertainty: 0.171
  - name: sr1
    target: Xe
    exposure: 2.44 tonne years
    observables: [cs2]
    histogram: ../../reference-data/xenonnt-s2only/counts_sr1.csv
    response:
      file: "../../reference-data/xenonnt-s2only/response/response_nr_tqy_{qy}_sr1.csv"
      anchors: {qy: [-3, -2, -1, 0, 1, 2, 3]}
    uncertainty: {signal: {efficiency1: 0.112}}
    background:
      - name: cevns
        template:
          file: "../../reference-data/xenonnt-s2only/templates/science_roi_background_sr1_template_cevns_tqy_{qy}_1d.h5"
          anchors: {qy: [-3, -2, -1, 0, 1, 2, 3]}
          unit: events/(tonne year)
        uncertainty: {flux: 0.0381, efficiency1: 0.112}
      - name: cathode
        template:
          file: "../../reference-data/xenonnt-s2only/templates/science_roi_background_sr1_template_cathode_tsys_{shape1}_1d.h5"
          anchors: {shape1: [-3, -2, -1, 0, 1, 2, 3]}
          unit: events/(tonne year)
        uncertainty: 0.104
      - name: de
        template:
          file: ../../reference-data/xenonnt-s2only/templates/science_roi_background_sr1_template_de_1d.h5
          unit: events/(tonne year)
        uncertainty: 0.192
      - name: ae
        template:
          file: ../../reference-data/xenonnt-s2only/templates/science_roi_background_sr1_template_ae_1d.h5
          unit: events/(tonne year)
        uncertainty: 0.078
  - name: sr2
    target: Xe
    exposure: 3.89 tonne years
    observables: [cs2]
    histogram: ../../reference-data/xenonnt-s2only/counts_sr2.csv
    response:
      file: "../../reference-data/xenonnt-s2only/response/response_nr_tqy_{qy}_sr2.csv"
      anchors: {qy: [-3, -2, -1, 0, 1, 2, 3]}
    uncertainty: {signal: {efficiency2: 0.112}}
    background:
      - name: cevns
        template:
          file: "../../reference-data/xenonnt-s2only/templates/science_roi_background_sr2_template_cevns_tqy_{qy}_1d.h5"
          anchors: {qy: [-3, -2, -1, 0, 1, 2, 3]}
          unit: events/(tonne year)
        uncertainty: {flux: 0.0381, efficiency2: 0.112}
      - name: cathode
        template:
          file: "../../reference-data/xenonnt-s2only/templates/science_roi_background_sr2_template_cathode_tsys_{shape2}_1d.h5"
          anchors: {shape2: [-3, -2, -1, 0, 1, 2, 3]}
          unit: events/(tonne year)
        uncertainty: 0.074
      - name: de
        template:
          file: ../../reference-data/xenonnt-s2only/templates/science_roi_background_sr2_template_de_1d.h5
          unit: events/(tonne year)
        uncertainty: 0.135
limits:
  method: two-sided
  power_constraint: 0.16
  toys: 2000
  masses: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
  eta_masses: [6]
  halo: {model: standard, v0: 238, earth_speed: 252.13, escape_speed: 544}
