package org.wimpscope.engine.estimate.limits;

import java.util.List;
import java.util.function.Function;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;

/** The limit on one signal above stated backgrounds, for any counts. */
interface LikelihoodLimit {
  /** Of the expected limits: the ends of the central 95% and 68%, and the median. */
  List<Double> SIGMAS = List.of(-Tails.SIGMAS_95, -1.0, 0.0, 1.0, Tails.SIGMAS_95);

  /** The results where a fit fails. */
  double[] NONE = Vectors.tabulate(SIGMAS.size() + 3, i -> Double.NaN);

  /**
   * Work that is still to be done.
   *
   * @param finish from the tasks' results to the limit on the strength and the five expected ones;
   *     of a two-sided interval, also to its upper and its lower end. NaN for what is not had.
   */
  record Pending(List<? extends Workers.Task> tasks, Function<List<double[]>, double[]> finish) {
    /** One task that gives all that. */
    static Pending of(Workers.Task task) {
      return new Pending(List.of(task), results -> results.get(0));
    }
  }

  SignalModel signal();

  Pending start(Data data, Limit.Wanted wanted);
}
