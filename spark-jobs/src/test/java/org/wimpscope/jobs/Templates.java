package org.wimpscope.jobs;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.WritableGroup;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes responses and templates as users have them. */
public final class Templates {
  private Templates() {}

  /**
   * In the layout of XENONnT and alea; the axes are by name, and the content is an array of any
   * rank.
   */
  public static Path hdf5(Path file, List<Map.Entry<String, double[]>> axes, Object content) {
    try (WritableHdfFile out = HdfFile.write(file)) {
      WritableGroup bins = out.putGroup("bins");
      for (int i = 0; i < axes.size(); i++) {
        bins.putDataset(Integer.toString(i), axes.get(i).getValue())
            .putAttribute("name", axes.get(i).getKey());
      }
      out.putGroup("templates").putDataset("template", content);
    }
    return file;
  }

  /** A row for each energy. */
  public static Path response(Path file, double[] energies, DoubleFunction<double[]> chances) {
    StringBuilder text = new StringBuilder("energy_kev");
    IntStream.range(0, chances.apply(energies[0]).length)
        .forEach(bin -> text.append(",bin_").append(bin));
    for (double energy : energies) {
      text.append('\n').append(energy);
      Arrays.stream(chances.apply(energy))
          .forEach(chance -> text.append(',').append((float) chance));
    }
    return Cli.write(file, text + "\n");
  }

  /** A row for each bin. */
  public static Path column(Path file, double... values) {
    return Cli.write(
        file,
        Arrays.stream(values)
            .mapToObj(Double::toString)
            .collect(Collectors.joining("\n", "value\n", "\n")));
  }

  /** A study of one bin, in which any recoil from 5 to 50 keV is recorded. */
  public static Path counting(Path folder, int events, double background, String limits) {
    column(folder.resolve("n.csv"), events);
    column(folder.resolve("b.csv"), background);
    response(folder.resolve("r.csv"), new double[] {5, 50}, energy -> new double[] {1});
    return Cli.write(
        folder.resolve("study.yaml"),
        "detectors: [{name: d, target: Ge, exposure: 1 kg year, observables: {s: [0, 1]},"
            + " histogram: n.csv, response: r.csv, background: [{name: b, template: b.csv}]}]\n"
            + "limits: {masses: [20], eta_masses: [0.01], "
            + limits
            + "}\n");
  }
}
