package org.wimpscope.engine.physics;

/** What takes up a signal's energy. Only a nucleus's recoil is quenched. */
public enum Deposit {
  NUCLEAR,
  ELECTRON
}
