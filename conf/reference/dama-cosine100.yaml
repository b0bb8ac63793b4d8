# DAMA/LIBRA's and COSINE-100's amplitudes by energy, from one table. The report draws DAMA's
# regions under COSINE-100's limit. docs/reference-data.md says where to get the file.
detectors:
  - &crystals
    name: dama
    target: NaI
    energy_range: [2, 20]
    quenching: {Na: 0.3, I: 0.09}
    resolution: nai-resolution.csv
    amplitudes:
      file: ../../reference-data/cosine100/AmplitudeSpectrum.csv
      columns: {low: energy_min, high: energy_max, amplitude: dama_amplitude, error: dama_amplitude_error}
  - <<: *crystals
    name: cosine100
    energy_range: [1, 20]
    amplitudes:
      file: ../../reference-data/cosine100/AmplitudeSpectrum.csv
      columns:
        low: energy_min
        high: energy_max
        amplitude: cosine_erc_single_amplitude
        error_up: cosine_erc_single_amplitude_upper_error
        error_down: cosine_erc_single_amplitude_lower_error
