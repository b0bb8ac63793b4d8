package org.wimpscope.engine.fit;

import java.util.List;

/** The shape of one {@link Sample}, which its parameters may change. */
public interface Template {
  List<Parameter> parameters();

  /** As {@link Channel#expect}. */
  void expect(Expectation into);
}
