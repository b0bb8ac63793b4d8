package org.wimpscope.engine.math;

import java.lang.reflect.Constructor;

/**
 * The way to the classes in src/vector, which need jdk.incubator.vector. They are found by name, so
 * that all other code compiles and runs without that module.
 */
public final class VectorModule {
  private static final String NAME = "jdk.incubator.vector";

  /** Processors with shorter vectors may lack a fused multiply-add, which Java would emulate. */
  private static final int MIN_LANES = 4;

  private static final Lazy<Boolean> USABLE = new Lazy<>(VectorModule::probe);

  private VectorModule() {}

  public static boolean isUsable() {
    return USABLE.get();
  }

  /** Whether to use it: for much work, unless -Dwimpscope.vector says `true` or `false`. */
  public static boolean serves(boolean isMuchWork) {
    String wish = System.getProperty("wimpscope.vector");
    return (wish == null ? isMuchWork : Boolean.parseBoolean(wish)) && isUsable();
  }

  private static boolean probe() {
    try {
      if (ModuleLayer.boot().findModule(NAME).isEmpty()) {
        // --add-modules would print a warning at every start. This needs java-options.txt instead.
        Class.forName("jdk.internal.module.Modules")
            .getMethod("loadModule", String.class)
            .invoke(null, NAME);
      }
      Object species =
          Class.forName(NAME + ".DoubleVector").getField("SPECIES_PREFERRED").get(null);
      return (int) Class.forName(NAME + ".VectorSpecies").getMethod("length").invoke(species)
          >= MIN_LANES;
    } catch (ReflectiveOperationException | LinkageError absent) {
      return false;
    }
  }

  /**
   * An object of the named class, which lies in its interface's package and has one constructor.
   */
  public static <T> T create(Class<T> type, String name, Object... arguments) {
    try {
      Constructor<?> constructor =
          Class.forName(type.getPackageName() + "." + name).getDeclaredConstructors()[0];
      constructor.setAccessible(true);
      return type.cast(constructor.newInstance(arguments));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(name + " is missing from this build", e);
    }
  }
}
