package org.wimpscope.engine.physics;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.wimpscope.engine.math.Checks;

/** What a detector is made of: an isotope, a natural element or a compound. */
public record Target(String name, List<Component> components) implements Serializable {
  /** A nuclide and its share of the detector's mass. */
  public record Component(Nuclide nuclide, double massFraction) implements Serializable {}

  private static final Pattern ISOTOPE = Pattern.compile("([A-Z][a-z]?)-(\\d{1,3})");
  private static final Pattern FORMULA_PART = Pattern.compile("([A-Z][a-z]?)([1-9]\\d?)?");

  /** An element's symbol of two letters, with the second as a capital that starts no other. */
  private static final Pattern TWO_CAPITALS =
      Pattern.compile(
          Elements.symbols().stream()
              .filter(symbol -> symbol.length() == 2)
              .map(symbol -> symbol.toUpperCase(Locale.ROOT))
              .collect(Collectors.joining("|", "(?:", ")(?![a-z])")));

  /** A gas that detectors use, whereas Cs2 is nothing. */
  private static final String CARBON_DISULPHIDE = "CS2";

  public Target {
    components = List.copyOf(components);
  }

  /** Reads a name such as Ge-76, Ge or CaWO4. */
  public static Target parse(String name) {
    Matcher isotope = ISOTOPE.matcher(name);
    if (isotope.matches()) {
      List<Nuclide> known =
          Elements.isotopes(isotope.group(1)).stream().map(Elements.Isotope::nuclide).toList();
      return known.stream()
          .filter(nuclide -> nuclide.name().equals(name))
          .findFirst()
          .map(Target::of)
          .orElseThrow(
              () ->
                  new IllegalArgumentException(
                      "unknown isotope '"
                          + name
                          + "'; known are "
                          + known.stream().map(Nuclide::name).collect(Collectors.joining(", "))));
    }
    refuseMiswrittenSymbols(name);
    Map<Nuclide, Double> masses = new LinkedHashMap<>();
    Matcher part = FORMULA_PART.matcher(name);
    int at = 0;
    do {
      Checks.require(
          part.region(at, name.length()).lookingAt(),
          "unknown target '"
              + name
              + "'; write an isotope (Ge-76), an element (Ge) or a compound (NaI)");
      int atoms = part.group(2) == null ? 1 : Integer.parseInt(part.group(2));
      for (Elements.Isotope each : Elements.isotopes(part.group(1))) {
        masses.merge(each.nuclide(), atoms * each.abundance() * each.nuclide().mass(), Double::sum);
      }
      at = part.end();
    } while (at < name.length());
    double total = masses.values().stream().mapToDouble(Double::doubleValue).sum();
    List<Component> components = new ArrayList<>();
    masses.forEach((nuclide, mass) -> components.add(new Component(nuclide, mass / total)));
    return new Target(name, components);
  }

  /** In capitals, SI would be sulphur and iodine, and CSI carbon, sulphur and iodine. */
  private static void refuseMiswrittenSymbols(String name) {
    String meant =
        name.equals(CARBON_DISULPHIDE)
            ? name
            : TWO_CAPITALS
                .matcher(name)
                .replaceAll(
                    pair ->
                        pair.group().charAt(0)
                            + pair.group().substring(1).toLowerCase(Locale.ROOT));
    Checks.require(
        meant.equals(name),
        "target '"
            + name
            + "' is ambiguous: did you mean "
            + meant
            + "? If the capitals are separate elements, put a 1 between them");
  }

  /** One nucleus of mass A u that stands for an element, as some other programs model it. */
  public static Target pseudoIsotope(String element, double massNumber) {
    int protons = Elements.isotopes(element).get(0).nuclide().protons();
    return of(new Nuclide(element, protons, massNumber, massNumber * Constants.ATOMIC_MASS_UNIT));
  }

  public static boolean isElement(String symbol) {
    return Elements.symbols().contains(symbol);
  }

  public static Target of(Nuclide nuclide) {
    return new Target(nuclide.name(), List.of(new Component(nuclide, 1)));
  }

  /** The symbols of its elements. */
  public List<String> elements() {
    return components.stream().map(each -> each.nuclide().element()).distinct().toList();
  }

  public boolean isCompound() {
    return elements().size() > 1;
  }

  /** The recoils on one of its elements; the mass fractions stay those of the whole detector. */
  public Target only(String element) {
    Checks.require(elements().contains(element), name + " holds no " + element);
    return new Target(
        isCompound() ? element : name,
        components.stream().filter(each -> each.nuclide().element().equals(element)).toList());
  }
}
