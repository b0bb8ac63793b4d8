package org.wimpscope.engine.analysis;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.estimate.modulation.RunWeights;
import org.wimpscope.engine.estimate.modulation.Series;
import org.wimpscope.engine.estimate.modulation.TimeBins;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.MeasuredSpectrum;
import org.wimpscope.engine.model.RunRates;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.CellCounts;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.Summary;

/** A detector's events, folded into a summary. */
final class EventObservation extends Observation {
  private final long events;
  private final boolean assumesContinuous;
  final RoundedEnergies rounding;
  private final Lazy<Outcome<RecoilSpectrum>> spectrum;

  /** In its ranges; it must record energies. */
  final Lazy<MeasuredSpectrum> measured =
      new Lazy<>(() -> new MeasuredSpectrum(instrument.model(), cellCounts(), edges()));

  private final Lazy<RunRates> runRates =
      new Lazy<>(() -> new RunRates(instrument.model(), measured));

  EventObservation(
      Instrument instrument, Summary summary, boolean assumesContinuous, RoundedEnergies rounding) {
    this(
        instrument,
        () -> summary,
        () -> CellCounts.of(summary.cellCounts()),
        summary.events(),
        assumesContinuous,
        rounding);
  }

  EventObservation(
      Instrument instrument,
      Supplier<Summary> summary,
      Supplier<CellCounts> cells,
      long events,
      boolean assumesContinuous,
      RoundedEnergies rounding) {
    super(instrument, summary);
    this.rounding = rounding;
    this.events = events;
    this.assumesContinuous = assumesContinuous;
    spectrum =
        new Lazy<>(
            () ->
                RecoilSpectrum.of(
                    instrument.acceptance(), cells.get(), detector().exposure().total()));
  }

  /** True if no live time was given. */
  boolean assumesContinuous() {
    return assumesContinuous;
  }

  @Override
  public long events() {
    return events;
  }

  @Override
  double[] cellCounts() {
    return rounding.inMesh(super.cellCounts(), instrument::mesh);
  }

  @Override
  public Outcome<List<BinSums>> binSums() {
    return detector().gridCells() > 0
        ? Outcome.unavailable(NOT_ENERGIES)
        : Outcome.of(summary().binSums());
  }

  @Override
  public Outcome<RecoilSpectrum> spectrum() {
    return detector().gridCells() > 0 ? Outcome.unavailable(NOT_ENERGIES) : spectrum.get();
  }

  @Override
  List<double[]> ranges() {
    EnergyBins bins = setup().bins();
    return IntStream.range(0, bins.count())
        .mapToObj(
            bin ->
                new double[] {
                  rounding.startFrom(bins.low(bin)), rounding.startFrom(bins.high(bin))
                })
        .toList();
  }

  private double[] edges() {
    return Arrays.stream(setup().bins().edges()).map(rounding::startFrom).toArray();
  }

  /** Some bins of time, weighted as its runs say for the energy bins [fromBin, toBin). */
  TimeBins weighted(RunWeights weights, int fromBin, int toBin, double events) {
    return weights.of(runRates.get().within(fromBin, toBin), events);
  }

  @Override
  public Outcome<Series> series() {
    return series(0, setup().bins().count());
  }

  /** The counts of the energy bins [fromBin, toBin). */
  Outcome<Series> series(int fromBin, int toBin) {
    EnergyBins bins = setup().bins();
    return timedLiveTime()
        .map(live -> instrument.timeBins())
        .map(
            times ->
                detector().response().runs() == null
                    ? times
                    : weighted(
                        instrument.runWeights.get(),
                        fromBin,
                        toBin,
                        Vectors.sum(times.counts(summary(), fromBin, toBin))))
        .map(
            times ->
                seriesOf(
                    times,
                    times.counts(summary(), fromBin, toBin),
                    rounding.startFrom(bins.low(fromBin)),
                    rounding.startFrom(bins.high(toBin - 1))));
  }
}
