package org.wimpscope.engine.physics;

/** Physical constants, from CODATA 2018 unless stated. */
public final class Constants {
  /** Speed of light in km/s. */
  public static final double LIGHT_SPEED = 299_792.458;

  /**
   * ħc in GeV fm, to the six digits that other programs use; near a zero of F the seventh shows.
   */
  public static final double HBAR_C = 0.197327;

  /** The atomic mass unit in GeV. */
  public static final double ATOMIC_MASS_UNIT = 0.93149410242;

  /** The proton's mass in GeV. */
  public static final double PROTON_MASS = 0.93827208816;

  /** GeV/c² in one kilogram. */
  public static final double GEV_PER_KG = 5.609588603e26;

  public static final double GEV_PER_KEV = 1e-6;

  private Constants() {}
}
