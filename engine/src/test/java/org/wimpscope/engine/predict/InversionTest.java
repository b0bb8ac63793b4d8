package org.wimpscope.engine.predict;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.engine.estimate.speeds.Speeds;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Maxwellian;
import org.wimpscope.engine.physics.Nucleus;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.physics.Wimp;

/** Expected: the distributions that the spectra were made from, and the thesis's closed forms. */
class InversionTest {
  private static final Target TARGET = Target.parse("Ge-76");
  private static final Nucleus NUCLEUS = new Nucleus(TARGET, FormFactor.Model.EXPONENTIAL);

  @ParameterizedTest
  @CsvSource({"0,0", "231,0", "0,5", "231,5"})
  void aTabulatedMaxwellianComesBack(double earth, double threshold) {
    Maxwellian speeds = Maxwellian.shifted(220, earth);
    DoubleUnaryOperator spectrum =
        Wimp.scalar(50, 1e-45).spectrum(TARGET, FormFactor.Model.EXPONENTIAL, speeds);
    double[] energies = Vectors.tabulate(1001, i -> 0.5 * i);
    KnownSpectrum table =
        KnownSpectrum.ofTable(energies, Arrays.stream(energies).map(spectrum).toArray(), NUCLEUS);
    Inversion inversion = Inversion.of(table, NUCLEUS.alpha(50), threshold, 500).get();
    double slowest = inversion.speedRange().low();
    for (Inversion.Point point : inversion.velocity()) {
      assertEquals(
          speeds.density(point.speed()) / speeds.integral(0, slowest, 1e4),
          point.value(),
          1e-6 * speeds.density(250));
    }
    for (int order : Speeds.ORDERS) {
      assertEquals(
          1,
          inversion.moments().get(Integer.toString(order)) / speeds.moment(order, slowest, 1e4),
          1e-6);
    }
    if (threshold == 0) {
      assertEquals(1, inversion.moments().get("1") / new ClosedForms(220, earth).meanSpeed(), 1e-6);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1;2;3;4,9;5;-1;0,negative at 3",
    "1;3;2;4,9;5;3;1,unsorted at 2",
    "1;2;3;4,9;5;5;1,rising at 3"
  })
  void anImpossibleSpectrumIsNamed(String energies, String rates, String message) {
    Function<String, double[]> numbers =
        text -> Arrays.stream(text.split(";")).mapToDouble(Double::parseDouble).toArray();
    assertThatThrownBy(
            () -> KnownSpectrum.ofTable(numbers.apply(energies), numbers.apply(rates), NUCLEUS))
        .hasMessageContaining(message);
  }
}
