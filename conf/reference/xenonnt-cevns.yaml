# XENONnT's first run in four observables, with a template for each recoil energy.
# The backgrounds are taken as exact, and solar neutrinos are left out, so the limits are no result.
detectors:
  - name: sr0
    target: Xe
    exposure: 1.174398 tonne years
    observables: [cs2, s2_shadow_s2_time_shadow_quantile, s1_bdt_score, s2_bdt_score]
    events: [../../reference-data/xenonnt-cevns/data/sr0.csv]
    response: "../../reference-data/xenonnt-cevns/templates/sr0/mono/template_XENONnT_sr0_mono_{energy}_cevns_tly_0.0_tqy_0.0.h5"
    background:
      - name: ac
        template:
          file: ../../reference-data/xenonnt-cevns/templates/sr0/ac/template_XENONnT_sr0_ac_cevns.h5
          unit: events/(tonne year)
      - name: er
        template:
          file: ../../reference-data/xenonnt-cevns/templates/sr0/er/template_XENONnT_sr0_er_cevns.h5
          unit: events/(tonne year)
      - name: rg
        template:
          file: ../../reference-data/xenonnt-cevns/templates/sr0/rg/template_XENONnT_sr0_rg_cevns_tly_0.0_tqy_0.0.h5
          unit: events/(tonne year)
limits:
  masses: [4, 6, 10]
  halo: {model: standard, v0: 238, earth_speed: 250.6, escape_speed: 544}
