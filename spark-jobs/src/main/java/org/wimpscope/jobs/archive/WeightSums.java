package org.wimpscope.jobs.archive;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.wimpscope.jobs.io.Texts;

/** By cell: the sums of some events' weights, and of their squares. */
public record WeightSums(double[] weights, double[] squares) {
  WeightSums(int cells) {
    this(new double[cells], new double[cells]);
  }

  void add(int cell, double weight) {
    weights[cell] += weight;
    squares[cell] += weight * weight;
  }

  WeightSums plus(WeightSums other) {
    return new WeightSums(
        MathArrays.ebeAdd(weights, other.weights), MathArrays.ebeAdd(squares, other.squares));
  }

  /** Only the cells that hold any. */
  void write(DataOutput out) throws IOException {
    int[] filled = IntStream.range(0, weights.length).filter(cell -> weights[cell] > 0).toArray();
    out.writeInt(weights.length);
    out.writeInt(filled.length);
    for (int cell : filled) {
      out.writeInt(cell);
      out.writeDouble(weights[cell]);
      out.writeDouble(squares[cell]);
    }
  }

  static WeightSums read(DataInput in) throws IOException {
    WeightSums sums = new WeightSums(in.readInt());
    for (int left = in.readInt(); left > 0; left--) {
      int cell = in.readInt();
      sums.weights[cell] = in.readDouble();
      sums.squares[cell] = in.readDouble();
    }
    return sums;
  }

  /** By the detector's name. */
  static void write(Map<String, WeightSums> all, DataOutput out) throws IOException {
    out.writeInt(all.size());
    for (Map.Entry<String, WeightSums> each : all.entrySet()) {
      Texts.write(each.getKey(), out);
      each.getValue().write(out);
    }
  }

  static void read(DataInput in, Map<String, WeightSums> into) throws IOException {
    for (int left = in.readInt(); left > 0; left--) {
      into.put(Texts.read(in), read(in));
    }
  }
}
