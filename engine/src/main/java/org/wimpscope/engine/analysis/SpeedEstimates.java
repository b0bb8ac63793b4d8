package org.wimpscope.engine.analysis;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.estimate.folded.FoldedHalo;
import org.wimpscope.engine.estimate.folded.RecordedSpectrum;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.estimate.speeds.CrossSection;
import org.wimpscope.engine.estimate.speeds.Speeds;
import org.wimpscope.engine.math.Lazy;

/** What the spectra of one detector, or of several of one target, say about the halo. */
public final class SpeedEstimates {
  private final List<Observation> group;
  private final MassEstimates mass;

  /** For the shape of the halo, and for its size. They differ only for several detectors. */
  private final Lazy<Outcome<FoldedHalo>> shape;

  private final Lazy<Outcome<FoldedHalo>> size;

  SpeedEstimates(List<Observation> group, MassEstimates mass) {
    this.group = group;
    this.mass = mass;
    shape = new Lazy<>(() -> fold(false));
    size =
        new Lazy<>(
            () ->
                MassEstimates.recorded(group).stream()
                        .anyMatch(
                            each -> each.kgDays() == null && !each.detector().isControlRegion())
                    ? Outcome.unavailable(CrossSection.NO_EXPOSURE)
                    : group.size() == 1 ? shape.get() : fold(true));
  }

  public List<Observation> group() {
    return group;
  }

  /** The true kernels of a folded fit come along only if they are wanted. */
  public Outcome<Speeds> speeds(boolean withKernels) {
    return mass.isInvertible(group)
        ? inverted(Speeds::estimate)
        : shape.get().flatMap(halo -> halo.speeds(withKernels));
  }

  public Outcome<Measurement> densityCrossSection() {
    return mass.isInvertible(group)
        ? inverted(CrossSection::timesDensity)
        : size.get().flatMap(FoldedHalo::densityCrossSection);
  }

  public Outcome<FoldedHalo.Eta> eta(boolean withKernels) {
    return size.get().map(halo -> halo.eta(withKernels));
  }

  private <T> Outcome<T> inverted(
      BiFunction<List<RecoilSpectrum>, WimpMass, Outcome<T>> estimator) {
    return those(Observation::spectrum)
        .flatMap(spectra -> mass.forSpeeds().flatMap(used -> estimator.apply(spectra, used)));
  }

  private Outcome<FoldedHalo> fold(boolean withRates) {
    return those(Observation::recorded)
        .flatMap(
            spectra ->
                mass.forSpeeds()
                    .flatMap(
                        used ->
                            FoldedHalo.of(
                                withControls(spectra), used, mass.influence(), withRates)));
  }

  /** With the control regions that measure something of them. */
  private List<RecordedSpectrum> withControls(List<RecordedSpectrum> spectra) {
    return Stream.concat(
            spectra.stream(),
            mass.controlRegions().stream()
                .filter(
                    control ->
                        spectra.stream()
                            .anyMatch(
                                each -> each.detector().sharesParameterWith(control.detector()))))
        .toList();
  }

  /** Detectors without a spectrum are left out; if none has one, the first gives the reason. */
  private <T> Outcome<List<T>> those(Function<Observation, Outcome<T>> spectrum) {
    Function<Observation, Outcome<T>> used =
        each ->
            each.detector().isControlRegion()
                ? Outcome.unavailable(Observation.CONTROL_REGION)
                : mass.observations().contains(each)
                    ? spectrum.apply(each)
                    : Outcome.unavailable("the test for an excess leaves this detector out");
    List<T> spectra = group.stream().flatMap(each -> used.apply(each).optional().stream()).toList();
    return spectra.isEmpty() ? used.apply(group.get(0)).map(List::of) : Outcome.of(spectra);
  }
}
