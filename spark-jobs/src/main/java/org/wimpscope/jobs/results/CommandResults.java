package org.wimpscope.jobs.results;

import java.util.List;
import org.wimpscope.jobs.study.CrossSectionKind;

/** What a command found: all of results.json that is the same in two runs on the same input. */
public interface CommandResults {
  /** About the data and the settings. */
  List<String> warnings();

  /** What its cross sections stand for. */
  default CrossSectionKind crossSectionKind() {
    return CrossSectionKind.ON_NUCLEON;
  }
}
