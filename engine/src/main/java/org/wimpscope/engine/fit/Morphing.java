package org.wimpscope.engine.fit;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * How a shape follows some parameters, from the shapes at their {@link Anchors}. The parameters of
 * one grid are interpolated together, multilinearly if their anchors are linear. The relative
 * changes with different grids multiply, since a sum of changes could take a shape to 0.
 *
 * <p>Shapes come in this order: the nominal one, and then those of each grid, with its last
 * parameter running fastest.
 *
 * @param grids the anchors of each parameter, in the order of the parameters
 */
public record Morphing(List<List<Anchors>> grids) implements Serializable {
  /** With each parameter varied alone. */
  public static Morphing apart(List<Anchors> anchors) {
    return new Morphing(anchors.stream().map(List::of).toList());
  }

  /** By shape: the values of all parameters. */
  public List<double[]> points() {
    int parameters = grids.stream().mapToInt(List::size).sum();
    List<double[]> points = new ArrayList<>(List.of(new double[parameters]));
    for (int g = 0, first = 0; g < grids.size(); first += grids.get(g++).size()) {
      for (int shape = 0; shape < size(grids.get(g)); shape++) {
        double[] point = new double[parameters];
        for (int p = grids.get(g).size() - 1, rest = shape; p >= 0; p--) {
          double[] nodes = grids.get(g).get(p).nodes();
          point[first + p] = nodes[rest % nodes.length];
          rest /= nodes.length;
        }
        points.add(point);
      }
    }
    return points;
  }

  static int size(List<Anchors> grid) {
    int size = 1;
    for (Anchors each : grid) {
      size *= each.nodes().length;
    }
    return size;
  }

  /**
   * Of one of a grid's shapes, or its slope by one of the grid's parameters if that is from 0 up.
   */
  static double weight(List<Anchors> grid, int shape, double[] values, int first, int derived) {
    double weight = 1;
    for (int p = grid.size() - 1, rest = shape; p >= 0 && weight != 0; p--) {
      Anchors anchors = grid.get(p);
      int anchor = rest % anchors.nodes().length;
      rest /= anchors.nodes().length;
      double value = values[first + p];
      weight *=
          !anchors.isNear(anchor, value)
              ? 0
              : p == derived ? anchors.slope(anchor, value) : anchors.weight(anchor, value);
    }
    return weight;
  }

  /**
   * By shape, if the changes with different grids are added. That is exact if only one is off 0.
   */
  public double[] weights(double[] values) {
    DoubleStream.Builder weights = DoubleStream.builder().add(1 - grids.size());
    for (int g = 0, first = 0; g < grids.size(); first += grids.get(g++).size()) {
      for (int shape = 0; shape < size(grids.get(g)); shape++) {
        weights.add(weight(grids.get(g), shape, values, first, -1));
      }
    }
    return weights.build().toArray();
  }

  /** The shape at some values. It is never negative. */
  public double[] at(double[] values, IntFunction<double[]> shapes) {
    double[] weights = weights(values);
    if (grids.size() < 2 || Arrays.stream(values).filter(value -> value != 0).count() < 2) {
      return Arrays.stream(Anchors.mix(weights, shapes)).map(each -> Math.max(0, each)).toArray();
    }
    double[][] all = IntStream.range(0, weights.length).mapToObj(shapes).toArray(double[][]::new);
    Expectation shape = new Expectation(values.length, all[0].length);
    System.arraycopy(values, 0, shape.values, 0, values.length);
    shape.edges = IntStream.rangeClosed(0, all[0].length).toArray();
    Interpolated.of(List.of(), this, all).expect(shape);
    return shape.means;
  }
}
