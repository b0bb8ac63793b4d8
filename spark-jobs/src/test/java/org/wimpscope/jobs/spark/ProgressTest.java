package org.wimpscope.jobs.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class ProgressTest {
  private static String show(boolean isTerminal, double secondsATask) {
    StringWriter text = new StringWriter();
    double[] clock = {0};
    Progress progress = new Progress(new PrintWriter(text), isTerminal, () -> clock[0]);
    progress.show();
    progress.tick();
    progress.start("reading", 4);
    for (int task = 0; task < 4; task++) {
      clock[0] += secondsATask;
      progress.advance();
      progress.tick();
    }
    progress.finish();
    progress.hide();
    return text.toString();
  }

  @Test
  void aLongJobShowsTheTimeLeft() {
    assertEquals("reading: 25%, about 18 s left\nreading: 75%, about 6 s left\n", show(false, 6));
    assertThat(show(true, 100))
        .contains("\rreading [" + "#".repeat(15) + " ".repeat(15) + "] 50%, about 3 min left")
        .doesNotContain("\n");
    assertEquals("", show(false, 0.1));
  }

  @Test
  void aTerminalHasABarBeforeAnyTaskAndNoneAtTheEnd() {
    assertThat(show(true, 0.1)).startsWith("\rstarting [#").endsWith("\r\033[K");
  }
}
