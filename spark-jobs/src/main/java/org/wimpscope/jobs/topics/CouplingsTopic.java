package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Couplings;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.Ratio;
import org.wimpscope.engine.estimate.folded.RatioEstimate;
import org.wimpscope.engine.estimate.folded.SplittingEstimate;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.Listing;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.Plot.Axis;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Rounding;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;

/**
 * Ratios of couplings, the splitting, and how well each kind of interaction fits.
 *
 * @param couplings gives null unless they were asked for
 * @param proviso what must follow each number
 * @param isInconsistent true if the verdict has ruled the assumed interaction out
 */
record CouplingsTopic<R>(
    Function<R, @Nullable Outcome<Couplings>> couplings,
    Function<R, String> proviso,
    Predicate<R> isInconsistent)
    implements Topic<R> {
  private Optional<Couplings> known(R results) {
    return Optional.ofNullable(couplings.apply(results)).flatMap(Outcome::optional);
  }

  @Override
  public List<Answer> answers(R results) {
    Outcome<Couplings> all = couplings.apply(results);
    if (all == null || !all.isKnown()) {
      return all == null ? List.of() : List.of(Answer.of("Couplings", all, none -> ""));
    }
    String unless = proviso.apply(results);
    List<Answer> answers = new ArrayList<>();
    for (Ratio ratio : Ratio.values()) {
      answers.add(
          Answer.of(
              "Ratio " + ratio.words(),
              requireNonNull(all.get().ratios().get(ratio.key())),
              found -> words(found, unless)));
    }
    answers.add(
        Answer.of(
            "Splitting",
            all.get().splitting(),
            found ->
                Rounding.to(found.value(), error(found.pieces68()))
                    + " keV at "
                    + Digits.of(found.mass(), 3)
                    + " GeV"
                    + unless
                    + regions(found.pieces68(), found.pieces95(), " keV")));
    Map<Boolean, List<String>> kinds =
        all.get().interactions().stream()
            .filter(row -> row.fit().flatMap(Couplings.Fit::goodnessOfFit).isKnown())
            .collect(
                Collectors.partitioningBy(
                    row ->
                        isRuledOut(row.fit().get())
                            || (isInconsistent.test(results)
                                && row.equals(all.get().interactions().get(0))),
                    Collectors.mapping(Couplings.Row::interaction, Collectors.toList())));
    kinds.forEach(
        (isOut, names) ->
            answers.add(
                new Answer(
                    isOut ? "Ruled out (p < 0.001)" : "Interactions that fit",
                    (names.isEmpty()
                            ? "none of those tried"
                            : String.join("; ", names)
                                + (!isOut && isInconsistent.test(results) ? unless : ""))
                        + ".")));
    return answers;
  }

  /** By its own χ², or against the best kind, which has at most one parameter more. */
  private static boolean isRuledOut(Couplings.Fit fit) {
    return ChiSquared.isImplausible(fit.goodnessOfFit())
        || Tails.chiSquared(fit.excessDeviance(), 1) < ChiSquared.IMPLAUSIBLE;
  }

  private static String words(RatioEstimate found, String proviso) {
    return found.solutions().stream()
            .map(each -> number(each.value(), error(found.pieces68())))
            .collect(Collectors.joining(" or "))
        + proviso
        + regions(found.pieces68(), found.pieces95(), "")
        + (found.advice() == null ? "" : " The targets cannot settle it; " + found.advice() + ".");
  }

  private static String number(double value, double error) {
    return Math.abs(value) > 1e7 ? Digits.of(value, 3) : Rounding.to(value, error);
  }

  private static double error(List<Interval> pieces) {
    return pieces.stream().mapToDouble(piece -> piece.width() / 2).min().orElse(Double.NaN);
  }

  private static String regions(List<Interval> inner, List<Interval> outer, String unit) {
    Function<List<Interval>, String> words =
        pieces ->
            pieces.isEmpty()
                ? "empty"
                : pieces.stream()
                    .map(piece -> Rounding.interval(piece, piece.width() / 2, unit))
                    .collect(Collectors.joining(" or "));
    return ". 68%: " + words.apply(inner) + "; 95%: " + words.apply(outer) + ".";
  }

  @Override
  public List<ResultTable<R>> tables() {
    return List.of(
        new ResultTable<>(
            "interactions",
            (results, rows) -> known(results).ifPresent(all -> rows.addAll(all.interactions()))),
        new ResultTable<>(
            "ratios",
            (results, rows) ->
                known(results)
                    .ifPresent(
                        all ->
                            all.ratios()
                                .forEach(
                                    (key, ratio) ->
                                        ratio.ifKnown(
                                            found -> {
                                              rows.with("ratio", key)
                                                  .with("level", 68)
                                                  .addAll(found.pieces68());
                                              rows.with("ratio", key)
                                                  .with("level", 95)
                                                  .addAll(found.pieces95());
                                            })))),
        new ResultTable<>(
            "splitting",
            (results, rows) ->
                known(results)
                    .ifPresent(
                        all ->
                            all.splitting()
                                .ifKnown(found -> found.ridges().forEach(rows::addAll)))));
  }

  @Override
  public List<Section> sections(R results) {
    return known(results).stream()
        .map(
            all ->
                Section.of(
                    "Kind of interaction" + proviso.apply(results),
                    "Each kind is fitted with any halo, and with the rates if every exposure is"
                        + " known. A kind with a fitted ratio or splitting has one parameter more.",
                    new Listing<>("How well each kind fits", "interactions", all.interactions())
                        .column("interaction", Couplings.Row::interaction)
                        .column("mass (GeV)", row -> row.fit().map(Couplings.Fit::mass))
                        .column(
                            "−2 ln L above the best",
                            row ->
                                row.fit()
                                    .optional()
                                    .map(fit -> Math.round(10 * fit.excessDeviance()) / 10.0)
                                    .orElse(null))
                        .column(
                            "p-value",
                            row ->
                                row.fit()
                                    .flatMap(Couplings.Fit::goodnessOfFit)
                                    .optional()
                                    .map(ChiSquared::pValue)
                                    .orElse(null))
                        .wide(),
                    region(all.splitting())))
        .toList();
  }

  private static Plot region(Outcome<SplittingEstimate> splitting) {
    Plot plot =
        new Plot(
            "Mass and splitting",
            "splitting",
            Axis.linear("splitting (keV)"),
            Axis.linear(Labels.MASS));
    splitting.ifKnown(
        found -> {
          found
              .ridges()
              .forEach(
                  ridge ->
                      plot.add(area("95%", ridge, SplittingEstimate.REACH_95).colour(5))
                          .add(area("68%", ridge, SplittingEstimate.REACH_68).colour(0)));
          plot.add(
              Trace.points(
                      "best fit", List.of(found), SplittingEstimate::value, SplittingEstimate::mass)
                  .colour(Trace.BLACK));
        });
    return plot;
  }

  private static Trace<?> area(String name, List<SplittingEstimate.Slice> ridge, double reach) {
    int between = 20;
    List<SplittingEstimate.Slice> inside =
        IntStream.range(0, between * (ridge.size() - 1))
            .mapToObj(
                i ->
                    ridge
                        .get(i / between)
                        .toward(ridge.get(i / between + 1), (double) (i % between) / between))
            .filter(slice -> slice.masses(reach) != null)
            .toList();
    return Trace.area(
        name,
        inside,
        SplittingEstimate.Slice::splitting,
        slice -> requireNonNull(slice.masses(reach)));
  }
}
