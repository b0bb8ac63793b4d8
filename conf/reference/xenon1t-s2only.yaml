# XENON1T with S2 alone, in the collaboration's region of interest for light WIMPs.
# Its background is only a lower bound, and its own statistics differ, so compare the signal's events.
detectors:
  - name: xenon1t
    target: Xe
    exposure_kg_days: 356770
    observables: {s2_area_pe: ../../reference-data/xenon1t-s2only/s2_binning_info.csv}
    cuts: {s2_area_pe: [165.301, 270.739]}
    events: [../../reference-data/xenon1t-s2only/events_after_cuts.csv]
    response: ../../reference-data/xenon1t-s2only/s2_response_nr.csv
    recoil_range: [0.7, 50]
    background:
      - name: er
        template: {file: ../../reference-data/xenon1t-s2only/er_and_cevns_background.csv, columns: {value: er_background_events}}
        uncertainty: at-least
      - name: cevns
        template: {file: ../../reference-data/xenon1t-s2only/er_and_cevns_background.csv, columns: {value: cevns_background_events}}
limits:
  masses: [2.73, 3, 4, 5, 5.5]
  halo: {model: standard, v0: 220, earth_speed: 232, escape_speed: 544}
