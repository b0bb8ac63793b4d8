package org.wimpscope.engine.summary;

import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Times;

/**
 * Where events are counted for a cycle that is too short for days: by phase, within blocks of a few
 * days. The blocks let a trend be told from the cycle even if the live time favours other phases in
 * other seasons. Slots are numbered block by block.
 */
public final class PhaseSlots {
  /** They are the hours of a solar day, and keep 99.4% of what exact times would tell. */
  public static final int PHASES = 24;

  /** Twice the longest such period, so that every block holds every phase. */
  public static final int BLOCK_DAYS = 8;

  private PhaseSlots() {}

  /** Counted from 1970. */
  public static int block(long time) {
    return Math.floorDiv(Times.day(time), BLOCK_DAYS);
  }

  public static int of(Cycle cycle, long time) {
    return block(time) * PHASES + Math.floorMod(cycle.step(time, PHASES), PHASES);
  }
}
