package org.wimpscope.engine.physics;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The stable isotopes of the elements that detectors are made of. Atomic masses are those of the
 * Atomic Mass Evaluation, abundances IUPAC's representative compositions, as NIST lists them.
 */
final class Elements {
  /** An isotope and its share of the element's atoms. */
  record Isotope(Nuclide nuclide, double abundance) {}

  // Symbol, Z, then for each isotope: A, atomic mass in u, abundance in per cent.
  private static final String TABLE =
      """
      H 1  1 1.007825 99.9885  2 2.014102 0.0115;
      He 2  3 3.016029 0.000134  4 4.002603 99.999866;
      Li 3  6 6.015123 7.59  7 7.016003 92.41;
      C 6  12 12.0 98.93  13 13.003355 1.07;
      N 7  14 14.003074 99.636  15 15.000109 0.364;
      O 8  16 15.994915 99.757  17 16.999132 0.038  18 17.999160 0.205;
      F 9  19 18.998403 100;
      Ne 10  20 19.992440 90.48  21 20.993847 0.27  22 21.991385 9.25;
      Na 11  23 22.989769 100;
      Al 13  27 26.981539 100;
      Si 14  28 27.976927 92.223  29 28.976495 4.685  30 29.973770 3.092;
      S 16  32 31.972071 94.99  33 32.971459 0.75  34 33.967867 4.25  36 35.967081 0.01;
      Cl 17  35 34.968853 75.76  37 36.965903 24.24;
      Ar 18  36 35.967545 0.3336  38 37.962732 0.0629  40 39.962383 99.6035;
      Ca 20  40 39.962591 96.941  42 41.958618 0.647  43 42.958766 0.135  44 43.955482 2.086
             46 45.953689 0.004  48 47.952523 0.187;
      Ga 31  69 68.925574 60.108  71 70.924703 39.892;
      Ge 32  70 69.924249 20.57  72 71.922076 27.45  73 72.923459 7.75  74 73.921178 36.50
             76 75.921403 7.73;
      As 33  75 74.921595 100;
      Br 35  79 78.918338 50.69  81 80.916290 49.31;
      Kr 36  78 77.920365 0.355  80 79.916378 2.286  82 81.913483 11.593  83 82.914127 11.5
             84 83.911498 56.987  86 85.910611 17.279;
      I 53  127 126.904472 100;
      Xe 54  124 123.905892 0.0952  126 125.904298 0.0890  128 127.903531 1.9102
             129 128.904781 26.4006  130 129.903509 4.0710  131 130.905084 21.2324
             132 131.904155 26.9086  134 133.905395 10.4357  136 135.907214 8.8573;
      Cs 55  133 132.905452 100;
      W 74  180 179.946711 0.12  182 181.948204 26.50  183 182.950223 14.31
            184 183.950931 30.64  186 185.954363 28.43\
      """;

  private static final Map<String, List<Isotope>> BY_SYMBOL = parse();

  private Elements() {}

  static Set<String> symbols() {
    return BY_SYMBOL.keySet();
  }

  static List<Isotope> isotopes(String symbol) {
    List<Isotope> isotopes = BY_SYMBOL.get(symbol);
    if (isotopes == null) {
      throw new IllegalArgumentException(
          "unknown element '" + symbol + "'; known are " + String.join(", ", BY_SYMBOL.keySet()));
    }
    return isotopes;
  }

  private static Map<String, List<Isotope>> parse() {
    Map<String, List<Isotope>> elements = new LinkedHashMap<>();
    for (String entry : TABLE.split(";", -1)) {
      String[] words = entry.strip().split("\\s+", -1);
      List<Isotope> isotopes = new ArrayList<>();
      for (int i = 2; i < words.length; i += 3) {
        double mass = Double.parseDouble(words[i + 1]) * Constants.ATOMIC_MASS_UNIT;
        Nuclide nuclide =
            new Nuclide(words[0], Integer.parseInt(words[1]), Integer.parseInt(words[i]), mass);
        isotopes.add(new Isotope(nuclide, Double.parseDouble(words[i + 2]) / 100));
      }
      elements.put(words[0], List.copyOf(isotopes));
    }
    return elements;
  }
}
