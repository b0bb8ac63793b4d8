package org.wimpscope.engine.analysis;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.Velocity;
import org.wimpscope.engine.estimate.folded.SpectrumFit;
import org.wimpscope.engine.estimate.limits.Regions;
import org.wimpscope.engine.estimate.mass.MassFit;
import org.wimpscope.engine.estimate.modulation.CycleFit;
import org.wimpscope.engine.estimate.modulation.ModulatedShare;
import org.wimpscope.engine.estimate.modulation.ModulationClaim;
import org.wimpscope.engine.estimate.modulation.PeriodScan;
import org.wimpscope.engine.estimate.published.PublishedMass;
import org.wimpscope.engine.estimate.published.PublishedModulation;
import org.wimpscope.engine.estimate.published.PublishedMoments;
import org.wimpscope.engine.estimate.published.Windows;
import org.wimpscope.engine.estimate.speeds.HaloFit;
import org.wimpscope.engine.estimate.speeds.HaloPosterior;
import org.wimpscope.engine.estimate.speeds.Speeds;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.summary.Exclusion;

/**
 * All that an analysis finds. The names of these records' components are the keys of results.json,
 * which docs/results-analyze.md explains and users rely on. A null component is left out.
 */
public record Results(
    Verdict verdict,
    @Nullable Limits limits,
    @Nullable Outcome<Regions> regions,
    String interaction,
    @Nullable Outcome<Couplings> couplings,
    Outcome<Mass> mass,
    Outcome<JointModulation> modulation,
    Map<String, DetectorResult> detectors,
    Map<String, TargetResult> targets,
    PublishedMasses published,
    Map<String, Year> years,
    List<String> warnings) {

  /** Without a search for a signal. */
  public Results(
      Outcome<Mass> mass,
      Outcome<JointModulation> modulation,
      Map<String, DetectorResult> detectors,
      Map<String, TargetResult> targets,
      PublishedMasses published,
      Map<String, Year> years,
      List<String> warnings) {
    this(
        Verdict.assumed("no signal was searched for"),
        null,
        null,
        Interaction.SCALAR.words(),
        null,
        mass,
        modulation,
        detectors,
        targets,
        published,
        years,
        warnings);
  }

  /** The same with some warnings before its own. */
  public Results withWarningsFirst(List<String> first) {
    return new Results(
        verdict,
        limits,
        regions,
        interaction,
        couplings,
        mass,
        modulation,
        detectors,
        targets,
        published,
        years,
        Stream.concat(first.stream(), warnings.stream()).toList());
  }

  /** See {@link Verdict#nuisances}. */
  @JsonProperty
  public @Nullable Map<String, NuisanceResult> nuisances() {
    return verdict.nuisances();
  }

  /** The likelihood behind the verdict and the limits, as the study spells it. */
  @JsonProperty
  public String likelihood() {
    return detectors.values().stream()
            .map(DetectorResult::time)
            .anyMatch(time -> time != null && time.timeFit() != null && time.timeFit().used())
        ? "time-and-energy"
        : "energy";
  }

  /** A bare value, where an interval stands in for the error. */
  public record Value(double value) {}

  /**
   * The mass in GeV.
   *
   * @param method {@link #MATCHED_SPEEDS} or {@link #FOLDED}
   * @param withRates the mass if the detectors' rates count too; null within that one
   * @param calibrated null unless it was asked for
   */
  public record Mass(
      @JsonUnwrapped Outcome<Value> estimate,
      @JsonProperty("interval_68") @Nullable Interval interval68,
      @JsonProperty("interval_95") @Nullable Interval interval95,
      @JsonProperty("pieces_68") List<Interval> pieces68,
      @JsonProperty("pieces_95") List<Interval> pieces95,
      Outcome<ChiSquared> goodnessOfFit,
      @Nullable Double isotopeShift,
      List<String> detectors,
      List<MassFit.Point> curve,
      String method,
      @Nullable Outcome<Mass> withRates,
      @Nullable Outcome<CalibratedMass> calibrated) {
    public static final String MATCHED_SPEEDS = "matched-speeds";
    public static final String FOLDED = "folded";

    /** Without a calibration. */
    public Mass(
        Outcome<Value> estimate,
        @Nullable Interval interval68,
        @Nullable Interval interval95,
        List<Interval> pieces68,
        List<Interval> pieces95,
        Outcome<ChiSquared> goodnessOfFit,
        @Nullable Double isotopeShift,
        List<String> detectors,
        List<MassFit.Point> curve,
        String method,
        @Nullable Outcome<Mass> withRates) {
      this(
          estimate,
          interval68,
          interval95,
          pieces68,
          pieces95,
          goodnessOfFit,
          isotopeShift,
          detectors,
          curve,
          method,
          withRates,
          null);
    }

    /** From matched speeds alone. */
    public Mass(
        Outcome<Value> estimate,
        @Nullable Interval interval68,
        @Nullable Interval interval95,
        List<Interval> pieces68,
        List<Interval> pieces95,
        Outcome<ChiSquared> goodnessOfFit,
        @Nullable Double isotopeShift,
        List<String> detectors,
        List<MassFit.Point> curve) {
      this(
          estimate,
          interval68,
          interval95,
          pieces68,
          pieces95,
          goodnessOfFit,
          isotopeShift,
          detectors,
          curve,
          MATCHED_SPEEDS,
          null);
    }
  }

  /**
   * All detectors' modulation. The amplitude, in counts/day/kg/keV, needs them to be one group.
   *
   * @param peakDelay in days after the expected peak
   */
  public record JointModulation(
      @JsonUnwrapped @Nullable ModulationClaim claim,
      Outcome<Measurement> amplitude,
      Outcome<Measurement> fraction,
      double pValue,
      double likelihoodRatio,
      Outcome<Measurement> freeFraction,
      Outcome<Measurement> peakDay,
      List<String> detectors,
      Outcome<PeriodScan> periodScan,
      List<ModulationGroup> groups,
      @Nullable Double periodDays,
      @Nullable Outcome<Measurement> peakDelay,
      @JsonUnwrapped ModulatedWimp.@Nullable Joint wimp) {
    /** Without a judgement. */
    public JointModulation(
        Outcome<Measurement> amplitude,
        Outcome<Measurement> fraction,
        double pValue,
        double likelihoodRatio,
        Outcome<Measurement> freeFraction,
        Outcome<Measurement> peakDay,
        List<String> detectors,
        Outcome<PeriodScan> periodScan,
        List<ModulationGroup> groups) {
      this(
          null,
          amplitude,
          fraction,
          pValue,
          likelihoodRatio,
          freeFraction,
          peakDay,
          detectors,
          periodScan,
          groups,
          null,
          null,
          null);
    }

    /** Without groups. */
    public JointModulation(
        Outcome<Measurement> amplitude,
        Outcome<Measurement> fraction,
        double pValue,
        double likelihoodRatio,
        Outcome<Measurement> freeFraction,
        Outcome<Measurement> peakDay,
        List<String> detectors,
        Outcome<PeriodScan> periodScan) {
      this(
          amplitude,
          fraction,
          pValue,
          likelihoodRatio,
          freeFraction,
          peakDay,
          detectors,
          periodScan,
          List.of());
    }
  }

  /** The detectors of one target and range of recorded energies, fitted with one amplitude. */
  public record ModulationGroup(
      String target,
      double low,
      double high,
      List<String> detectors,
      Outcome<Measurement> amplitude,
      Outcome<Measurement> fraction,
      Outcome<Double> pValue) {}

  /** One detector. */
  public record DetectorResult(
      String target,
      long events,
      @Nullable Integer timeBins,
      @Nullable Integer energyBins,
      long rowsRead,
      Map<Exclusion, Long> excluded,
      Outcome<Double> meanEnergy,
      Outcome<Double> liveDays,
      @Nullable Double exposureKgDays,
      Outcome<List<SpectrumBin>> spectrum,
      @JsonUnwrapped SpeedResult speeds,
      Outcome<Modulation> modulation,
      Published published,
      Map<String, DetectorYear> years,
      @Nullable Outcome<Map<String, SpectrumFit.Component>> backgrounds,
      @Nullable Outcome<FittedSpectrum> fit,
      @Nullable Limits limits,
      @JsonUnwrapped @Nullable EnergyRounding rounding,
      @JsonUnwrapped @Nullable GridResult grid,
      @JsonUnwrapped @Nullable SpectrumParts parts,
      @JsonUnwrapped @Nullable TimeResult time) {
    /** Without runs, and without a fit in time. */
    public DetectorResult(
        String target,
        long events,
        @Nullable Integer timeBins,
        @Nullable Integer energyBins,
        long rowsRead,
        Map<Exclusion, Long> excluded,
        Outcome<Double> meanEnergy,
        Outcome<Double> liveDays,
        @Nullable Double exposureKgDays,
        Outcome<List<SpectrumBin>> spectrum,
        SpeedResult speeds,
        Outcome<Modulation> modulation,
        Published published,
        Map<String, DetectorYear> years,
        @Nullable Outcome<Map<String, SpectrumFit.Component>> backgrounds,
        @Nullable Outcome<FittedSpectrum> fit,
        @Nullable Limits limits,
        @Nullable EnergyRounding rounding,
        @Nullable GridResult grid,
        @Nullable SpectrumParts parts) {
      this(
          target,
          events,
          timeBins,
          energyBins,
          rowsRead,
          excluded,
          meanEnergy,
          liveDays,
          exposureKgDays,
          spectrum,
          speeds,
          modulation,
          published,
          years,
          backgrounds,
          fit,
          limits,
          rounding,
          grid,
          parts,
          null);
    }

    /** Of energies that are not rounded. */
    public DetectorResult(
        String target,
        long events,
        @Nullable Integer timeBins,
        @Nullable Integer energyBins,
        long rowsRead,
        Map<Exclusion, Long> excluded,
        Outcome<Double> meanEnergy,
        Outcome<Double> liveDays,
        @Nullable Double exposureKgDays,
        Outcome<List<SpectrumBin>> spectrum,
        SpeedResult speeds,
        Outcome<Modulation> modulation,
        Published published,
        Map<String, DetectorYear> years,
        @Nullable Outcome<Map<String, SpectrumFit.Component>> backgrounds,
        @Nullable Outcome<FittedSpectrum> fit,
        @Nullable Limits limits) {
      this(
          target,
          events,
          timeBins,
          energyBins,
          rowsRead,
          excluded,
          meanEnergy,
          liveDays,
          exposureKgDays,
          spectrum,
          speeds,
          modulation,
          published,
          years,
          backgrounds,
          fit,
          limits,
          null,
          null,
          null);
    }

    /** Without a fit of the spectrum, and without limits. */
    public DetectorResult(
        String target,
        long events,
        @Nullable Integer timeBins,
        long rowsRead,
        Map<Exclusion, Long> excluded,
        Outcome<Double> meanEnergy,
        Outcome<Double> liveDays,
        @Nullable Double exposureKgDays,
        Outcome<List<SpectrumBin>> spectrum,
        SpeedResult speeds,
        Outcome<Modulation> modulation,
        Published published,
        Map<String, DetectorYear> years) {
      this(
          target,
          events,
          timeBins,
          null,
          rowsRead,
          excluded,
          meanEnergy,
          liveDays,
          exposureKgDays,
          spectrum,
          speeds,
          modulation,
          published,
          years,
          null,
          null,
          null);
    }
  }

  /** One detector's spectrum beside the best fit; see {@link SpectrumFit.OfDetector}. */
  public record FittedSpectrum(
      List<SpectrumFit.Bin> bins,
      @Nullable Measurement exposure,
      @Nullable Measurement energyScale,
      Outcome<ChiSquared> goodnessOfFit) {}

  /** The events between two recorded energies, and the background expected among them. */
  public record SpectrumBin(double low, double high, long events, @Nullable Double background) {}

  /** All detectors of one target together. */
  public record TargetResult(
      List<String> detectors,
      @Nullable EffectiveNucleus effectiveNucleus,
      @JsonUnwrapped SpeedResult speeds,
      @Nullable Outcome<HaloPosterior> posterior) {
    /** Without a posterior. */
    public TargetResult(
        List<String> detectors, @Nullable EffectiveNucleus effectiveNucleus, SpeedResult speeds) {
      this(detectors, effectiveNucleus, speeds, null);
    }
  }

  /** The nucleus that stands for an element, and the relative spread of α over its isotopes. */
  public record EffectiveNucleus(double mass, double massNumber, @Nullable Double speedSpread) {}

  /** The default estimates of the speed distribution. */
  public record SpeedResult(
      Outcome<Interval> speedRange,
      Outcome<Map<String, Measurement>> moments,
      Outcome<double[][]> momentCovariance,
      Outcome<Velocity> velocity,
      Outcome<Map<String, HaloTest>> halos,
      Outcome<HaloFit> haloFit,
      Outcome<Measurement> densityCrossSection,
      Outcome<Velocity> eta) {
    /** Without η̃. */
    public SpeedResult(
        Outcome<Interval> speedRange,
        Outcome<Map<String, Measurement>> moments,
        Outcome<double[][]> momentCovariance,
        Outcome<Velocity> velocity,
        Outcome<Map<String, HaloTest>> halos,
        Outcome<HaloFit> haloFit,
        Outcome<Measurement> densityCrossSection) {
      this(
          speedRange,
          moments,
          momentCovariance,
          velocity,
          halos,
          haloFit,
          densityCrossSection,
          Outcome.unavailable("it was not estimated"));
    }
  }

  /**
   * A halo model's value at each point of f1(v), and how well they agree.
   *
   * @param curve see {@link Speeds#curve}; only the report draws it
   */
  public record HaloTest(
      @JsonUnwrapped Outcome<ChiSquared> estimate,
      double[] expected,
      @JsonIgnore double[][] curve) {
    public HaloTest(Outcome<ChiSquared> estimate, double[] expected) {
      this(estimate, expected, new double[0][]);
    }
  }

  /**
   * One detector's modulation.
   *
   * @param byPhase null unless the period is under four days
   * @param halfLives in days, of the trend's decays; null if it has none
   */
  public record Modulation(
      Outcome<Measurement> fraction,
      Outcome<Measurement> amplitude,
      double pValue,
      double likelihoodRatio,
      Outcome<Measurement> freeFraction,
      Outcome<Measurement> peakDay,
      int trendDegree,
      Outcome<ChiSquared> goodnessOfFit,
      List<BinModulation> bins,
      Outcome<List<ModulatedShare>> eta,
      List<CycleFit.RatePoint> rate,
      List<Interval> deadPeriods,
      Outcome<PeriodScan> periodScan,
      @JsonIgnore List<CycleFit.CurvePoint> curve,
      @Nullable List<CycleFit.PhasePoint> byPhase,
      @Nullable List<Double> halfLives) {
    public Modulation(
        Outcome<Measurement> fraction,
        Outcome<Measurement> amplitude,
        double pValue,
        double likelihoodRatio,
        Outcome<Measurement> freeFraction,
        Outcome<Measurement> peakDay,
        int trendDegree,
        Outcome<ChiSquared> goodnessOfFit,
        List<BinModulation> bins,
        Outcome<List<ModulatedShare>> eta,
        List<CycleFit.RatePoint> rate,
        List<Interval> deadPeriods,
        Outcome<PeriodScan> periodScan,
        List<CycleFit.CurvePoint> curve) {
      this(
          fraction,
          amplitude,
          pValue,
          likelihoodRatio,
          freeFraction,
          peakDay,
          trendDegree,
          goodnessOfFit,
          bins,
          eta,
          rate,
          deadPeriods,
          periodScan,
          curve,
          null,
          null);
    }

    public Modulation(
        Outcome<Measurement> fraction,
        Outcome<Measurement> amplitude,
        double pValue,
        double likelihoodRatio,
        Outcome<Measurement> freeFraction,
        Outcome<Measurement> peakDay,
        int trendDegree,
        Outcome<ChiSquared> goodnessOfFit,
        List<BinModulation> bins,
        Outcome<List<ModulatedShare>> eta,
        List<CycleFit.RatePoint> rate,
        List<Interval> deadPeriods,
        Outcome<PeriodScan> periodScan) {
      this(
          fraction,
          amplitude,
          pValue,
          likelihoodRatio,
          freeFraction,
          peakDay,
          trendDegree,
          goodnessOfFit,
          bins,
          eta,
          rate,
          deadPeriods,
          periodScan,
          List.of());
    }
  }

  /** The modulation between two recorded energies. */
  public record BinModulation(
      double low,
      double high,
      Outcome<Measurement> fraction,
      Outcome<Measurement> amplitude,
      Outcome<Double> pValue,
      Outcome<Measurement> peakDay) {}

  /** One detector's results in the thesis's forms. */
  public record Published(
      Outcome<List<Windows.Slope>> slopes,
      Outcome<Map<String, PublishedMoments.Moment>> moments,
      Outcome<double[][]> momentCovariance,
      Outcome<Velocity> velocity,
      Outcome<Map<String, HaloTest>> halos,
      Outcome<PublishedModulation> modulation) {}

  /** One detector in one calendar year. */
  public record DetectorYear(
      long events, Outcome<Double> meanEnergy, Outcome<Double> liveDays, Published published) {}

  /**
   * The published masses of pairs of detectors.
   *
   * @param caveats where any of the thesis's estimators mislead on these data; null for one year
   */
  public record PublishedMasses(List<PublishedMass> mass, @Nullable List<String> caveats) {
    public PublishedMasses(List<PublishedMass> mass) {
      this(mass, null);
    }
  }

  /** All detectors in one calendar year. */
  public record Year(PublishedMasses published) {}

  /** A list in the order of {@link Speeds#ORDERS}, keyed by the order. */
  public static <T> Map<String, T> byOrder(List<T> moments) {
    Map<String, T> keyed = new LinkedHashMap<>();
    for (int i = 0; i < moments.size(); i++) {
      keyed.put(Speeds.ORDERS.get(i).toString(), moments.get(i));
    }
    return keyed;
  }
}
