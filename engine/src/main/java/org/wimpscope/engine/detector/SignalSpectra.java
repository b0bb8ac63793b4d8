package org.wimpscope.engine.detector;

import java.io.Serializable;
import java.util.List;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.physics.Deposit;
import org.wimpscope.engine.physics.Target;

/**
 * A signal that the user gives against the true energy. It holds its own halo, and is the same all
 * year.
 *
 * @param masses in GeV, rising
 * @param parts by mass
 */
public record SignalSpectra(Deposit deposit, List<Double> masses, List<List<Part>> parts)
    implements Serializable {
  /** Events for each kg of the detector, day and cm² of the cross section. Energies are in keV. */
  public sealed interface Shape extends Serializable {
    /** For each keV. */
    double at(double energy);

    /** In [low, high). */
    double between(double low, double high);
  }

  /** Spectra fall steeply, so rows above 0 are joined by exponentials. It is 0 beyond its ends. */
  public record Table(Curve rows) implements Shape {
    @Override
    public double at(double energy) {
      return energy < rows.first() || energy > rows.last()
          ? 0
          : within(rows.segment(energy), energy);
    }

    private double within(int row, double energy) {
      double share = (energy - rows.x()[row]) / (rows.x()[row + 1] - rows.x()[row]);
      double first = rows.y()[row];
      double next = rows.y()[row + 1];
      return first > 0 && next > 0
          ? Math.exp((1 - share) * Math.log(first) + share * Math.log(next))
          : first + share * (next - first);
    }

    /** Row by row, since a peak may be narrower than the range. */
    @Override
    public double between(double low, double high) {
      double sum = 0;
      for (int row = rows.segment(low); row + 1 < rows.x().length && rows.x()[row] < high; row++) {
        double from = Math.max(low, rows.x()[row]);
        double to = Math.min(high, rows.x()[row + 1]);
        if (to > from) {
          double first = within(row, from);
          double last = within(row, to);
          double fall = rows.y()[row] > 0 && rows.y()[row + 1] > 0 ? Math.log(first / last) : 0;
          sum += (to - from) * (Math.abs(fall) > 1e-6 ? (first - last) / fall : (first + last) / 2);
        }
      }
      return sum;
    }
  }

  /** All at one energy. */
  public record Line(double energy, double rate) implements Shape {
    @Override
    public double at(double any) {
      return 0;
    }

    @Override
    public double between(double low, double high) {
      return low <= energy && energy < high ? rate : 0;
    }
  }

  /** The deposits in one element or isotope; in all of them, by their mass, if that is null. */
  public record Part(@Nullable String element, Shape shape) implements Serializable {
    private boolean holds(Target.Component component) {
      return element == null
          || element.equals(component.nuclide().element())
          || element.equals(component.nuclide().name());
    }

    /** What falls to one of a target's nuclides. */
    public double share(Target target, Target.Component component) {
      return holds(component)
          ? component.massFraction()
              / target.components().stream()
                  .filter(this::holds)
                  .mapToDouble(Target.Component::massFraction)
                  .sum()
          : 0;
    }
  }

  public SignalSpectra {
    masses = List.copyOf(masses);
    parts = List.copyOf(parts);
  }

  /** None at a mass for which nothing is given. */
  public List<Part> at(double mass) {
    return masses.contains(mass) ? parts.get(masses.indexOf(mass)) : List.of();
  }

  /** The energies of its lines. */
  public DoubleStream lines() {
    return parts.stream()
        .flatMap(List::stream)
        .map(Part::shape)
        .filter(Line.class::isInstance)
        .mapToDouble(each -> ((Line) each).energy());
  }
}
