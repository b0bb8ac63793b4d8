package org.wimpscope.jobs.results;

import java.util.List;

/** What a command found: all of results.json that is the same in two runs on the same input. */
public interface CommandResults {
  /** About the data and the settings. */
  List<String> warnings();
}
