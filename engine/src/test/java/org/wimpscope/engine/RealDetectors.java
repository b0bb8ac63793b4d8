package org.wimpscope.engine;

import java.util.List;
import java.util.Map;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Resolution;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.estimate.folded.RecordedSpectrum;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.summary.Setup;

/** Blurred, compound detectors with uncertain backgrounds, as in conf/coverage/folded. */
public final class RealDetectors {
  public static final Halo STREAM = new Halo.WithStream(Halo.standard(), 0.2, 400, 25);
  private static final Resolution BLUR = new Resolution.Formula(0.3, 0.3, 0);
  private static final LiveTime YEAR =
      LiveTime.continuous(Times.startOfYear(2020), Times.startOfYear(2021));
  private static final double KG_DAYS = 1000;

  private RealDetectors() {}

  public static Setup setup(String target, double low, double high, Response response) {
    return Setup.standard(
        Detector.ideal(target, target, low, high)
            .withExposure(new Exposure(YEAR, null, KG_DAYS))
            .withResponse(response));
  }

  public static Response response(
      Quenching quenching, Resolution blur, List<Background> backgrounds, Uncertainty uncertainty) {
    return new Response(
        Efficiency.PERFECT,
        quenching,
        blur,
        Efficiency.PERFECT,
        backgrounds,
        Double.POSITIVE_INFINITY,
        uncertainty);
  }

  /** Natural germanium and silicon without a background. */
  public static List<Setup> geSi(Uncertainty uncertainty) {
    Response response = response(Quenching.none(), BLUR, List.of(), uncertainty);
    return List.of(setup("Ge", 5, 100, response), setup("Si", 5, 100, response));
  }

  /** NaI, CaWO4 and argon, each with some background events in two components known to 20%. */
  public static List<Setup> three(double background) {
    Quenching crystal =
        new Quenching.ByElement(
            Map.of("Na", new Quenching.Constant(0.3), "I", new Quenching.Constant(0.09)));
    return List.of(
        dirty("NaI", 1, 21, crystal, new Resolution.Formula(0, 0.3, 0.01), background),
        dirty("CaWO4", 1, 61, Quenching.none(), new Resolution.Formula(0.1, 0.05, 0), background),
        dirty("Ar", 10, 160, Quenching.none(), BLUR, background));
  }

  private static Setup dirty(
      String target, double low, double high, Quenching quenching, Resolution blur, double events) {
    List<Background> backgrounds =
        List.of(
            new Background(
                "flat",
                new Background.Rate(Curve.constant(events / 2 / KG_DAYS / (high - low))),
                0.2),
            new Background("edge", new Background.Exponential((high - low) / 5, events / 2), 0.2));
    return setup(target, low, high, response(quenching, blur, backgrounds, Uncertainty.NONE));
  }

  /** Exactly the expected cells of some signal events, with the stated background. */
  public static RecordedSpectrum expected(
      Setup setup, double mass, SpeedDistribution halo, double events) {
    DetectorModel model = new DetectorModel(setup);
    double[] signal = model.signal(Wimp.scalar(mass, 1e-45), halo);
    double kgDays = events / Vectors.sum(signal);
    double[] cells = model.backgrounds().expected(KG_DAYS);
    Vectors.addScaled(cells, kgDays, signal);
    return new RecordedSpectrum(model, cells, KG_DAYS, kgDays);
  }

  /**
   * NaI and CaWO4, whose heavy nuclei are nearly alike, each with a flat background known to 10%.
   */
  public static List<Setup> compounds(double background) {
    Quenching crystal =
        new Quenching.ByElement(
            Map.of("Na", new Quenching.Constant(0.3), "I", new Quenching.Constant(0.09)));
    return List.of(
        flat("NaI", 21, crystal, background), flat("CaWO4", 41, Quenching.none(), background));
  }

  private static Setup flat(String target, double high, Quenching quenching, double events) {
    Background flat =
        new Background(
            "flat", new Background.Rate(Curve.constant(events / KG_DAYS / (high - 1))), 0.1);
    return setup(
        target,
        1,
        high,
        response(quenching, new Resolution.Formula(0.1, 0.1, 0), List.of(flat), Uncertainty.NONE));
  }
}
