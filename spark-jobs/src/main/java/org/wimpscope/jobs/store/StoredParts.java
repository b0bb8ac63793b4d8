package org.wimpscope.jobs.store;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.jobs.archive.PartReader;
import org.wimpscope.jobs.archive.PartResult;
import org.wimpscope.jobs.archive.Pass;
import org.wimpscope.jobs.archive.RowSelection;
import org.wimpscope.jobs.io.OutputException;
import org.wimpscope.jobs.io.Texts;
import org.wimpscope.jobs.table.Part;

/** Takes a part's sums from the store where they still hold, and folds and stores the rest. */
public final class StoredParts {
  /** A part's result, and for each of its sections the hash of the settings that made it. */
  record Entry(String content, Map<String, String> stamps, PartResult result) {
    static Entry read(DataInput in) throws IOException {
      String content = Texts.read(in);
      Map<String, String> stamps = new TreeMap<>();
      for (int left = in.readInt(); left > 0; left--) {
        stamps.put(Texts.read(in), Texts.read(in));
      }
      return new Entry(content, stamps, PartResult.read(in));
    }

    void write(DataOutput out) throws IOException {
      Texts.write(content, out);
      out.writeInt(stamps.size());
      for (Map.Entry<String, String> stamp : stamps.entrySet()) {
        Texts.write(stamp.getKey(), out);
        Texts.write(stamp.getValue(), out);
      }
      result.write(out);
    }
  }

  /** A part's result, and the detectors for which this run read the file; null if it did not. */
  public record Fetched(PartResult result, @Nullable Set<String> refolded) {}

  private static final String BRIEF = "+";

  private final Store store;
  private final PartReader reader;
  private final Consumer<String> warn;
  private final Map<String, String> settings = new HashMap<>();

  public StoredParts(Store store, PartReader reader, Consumer<String> warn) {
    this.store = store;
    this.reader = reader;
    this.warn = warn;
  }

  /** The brief form spares a walk through a long live time; older entries have only the other. */
  private String stamp(String detector, PartResult.Section section, boolean mayBeBrief) {
    RowSelection selection = reader.selection(detector);
    Span span = section.summary().candidateSpan();
    String own =
        settings.computeIfAbsent(detector, key -> Keys.ofSelection(selection))
            + Keys.ofWindows(selection, section.summary().eventSpan())
            + Keys.ofRuns(selection, span);
    String brief = mayBeBrief ? Keys.ofLongLiveTime(selection, span) : null;
    return brief == null
        ? Store.hash(own + Keys.ofLiveTime(selection, span))
        : BRIEF + Store.hash(own + brief);
  }

  public Fetched fetch(Part part, Pass pass) {
    String key = Keys.ofPart(part, pass);
    String content = Keys.ofContent(part);
    Store.Loaded<Entry> loaded = store.load(Store.Shelf.PARTS, key, Entry::read, warn);
    boolean isOlder = loaded != null && loaded.content().result.isOlder();
    if (loaded == null
        || !loaded.content().content.equals(content)
        || !loaded.content().result.isAcceptable(pass, reader.skipsBadRows())
        || (isOlder && !reader.review(loaded.content().result, part, pass))) {
      return fold(
          part, pass, pass.detectors(), new Entry(content, new TreeMap<>(), new PartResult()));
    }
    Entry old = loaded.content();
    Set<String> stale = new TreeSet<>();
    for (String detector : old.result.takers(pass)) {
      PartResult.Section section = old.result.sections().get(detector);
      String stored = old.stamps.getOrDefault(detector, "");
      if (section == null || !stamp(detector, section, stored.startsWith(BRIEF)).equals(stored)) {
        stale.add(detector);
      }
    }
    if (isOlder && stale.isEmpty() && !old.result.isOlder()) {
      keepReviewed(key, old);
    }
    return stale.isEmpty()
        ? new Fetched(old.result, loaded.isOfThisRun() ? pass.detectors() : null)
        : fold(part, pass, stale, old);
  }

  /**
   * So that its file is opened only once. It is not signed as this run's, which did not read it.
   */
  private void keepReviewed(String key, Entry entry) {
    try {
      new Store(store.storage(), store.folder(), "").save(Store.Shelf.PARTS, key, entry::write);
    } catch (OutputException readOnly) {
      // The next run looks at the titles again.
    }
  }

  private Fetched fold(Part part, Pass pass, Set<String> detectors, Entry old) {
    PartResult result = reader.read(part, pass, detectors);
    Map<String, String> stamps = new TreeMap<>(old.stamps);
    result
        .sections()
        .forEach((detector, section) -> stamps.put(detector, stamp(detector, section, true)));
    result.keep(old.result);
    store.save(
        Store.Shelf.PARTS, Keys.ofPart(part, pass), new Entry(old.content, stamps, result)::write);
    return new Fetched(result, detectors);
  }
}
