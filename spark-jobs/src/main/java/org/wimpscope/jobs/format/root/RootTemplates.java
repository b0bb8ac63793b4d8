package org.wimpscope.jobs.format.root;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.Choices;
import org.wimpscope.jobs.io.FileBytes;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.StoredTemplate;

/** The histograms of a ROOT file as templates. */
public final class RootTemplates implements StoredTemplate.Format {
  @Override
  public List<String> names(FileBytes file) throws IOException {
    return List.copyOf(new Directories(file).of(RootHistogram.TYPES).keySet());
  }

  /** Beside a tree a histogram is a by-product, and a TH1 may be a spectrum. */
  @Override
  public boolean holdsOnlyTemplates(FileBytes file) throws IOException {
    Directories directories = new Directories(file);
    return directories.of(RootFormat.TREES).isEmpty() && !directories.of("TH[23].").isEmpty();
  }

  @Override
  public StoredTemplate read(FileBytes file, String path, @Nullable String wanted)
      throws IOException {
    Map<String, Key> all = new Directories(file).of(RootHistogram.TYPES);
    String name =
        Choices.one(
            path, "histogram", all.keySet(), wanted == null ? null : wanted.replaceFirst("^/", ""));
    Key key = requireNonNull(all.get(name));
    RootHistogram read = RootHistogram.read(Cursor.in(file, key), key.type());
    return new StoredTemplate(
        "ROOT, histogram " + InputException.quote(name) + read.outside(),
        read.titles().subList(0, read.edges().size()).stream()
            .map(title -> RootHistogram.plain(title).replaceFirst("\\s*[\\[(].*", ""))
            .toList(),
        read.edges(),
        read.inside(read.cells()),
        read.isWeighted() ? read.inside(read.variances()) : null);
  }
}
