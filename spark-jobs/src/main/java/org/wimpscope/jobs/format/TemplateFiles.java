package org.wimpscope.jobs.format;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.hdf5.Hdf5Format;
import org.wimpscope.jobs.format.hdf5.Hdf5Templates;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.format.root.RootFormat;
import org.wimpscope.jobs.format.root.RootTemplates;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.FileBytes;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.table.StoredTemplate;

/** Opens a file of templates in whichever format it has. */
public final class TemplateFiles {
  private TemplateFiles() {}

  @FunctionalInterface
  private interface Action<T> {
    T apply(StoredTemplate.Format format, FileBytes bytes) throws IOException;
  }

  /** The fallback is for a format that holds only tables. */
  private static <T> T open(Storage storage, DataFile file, T fallback, Action<T> action) {
    try (FileBytes bytes = new FileBytes(storage, file)) {
      String head =
          new String(bytes.read(0, (int) Math.min(16, bytes.size())), StandardCharsets.ISO_8859_1);
      StoredTemplate.Format format =
          new Hdf5Format().recognises(file.path(), head)
              ? new Hdf5Templates()
              : new RootFormat().recognises(file.path(), head) ? new RootTemplates() : null;
      return format == null ? fallback : Refusal.guarded("it", () -> action.apply(format, bytes));
    } catch (IOException e) {
      throw InputException.unreadable(file.path(), e);
    }
  }

  /** True for HDF5, and for a ROOT file with histograms. */
  public static boolean mayHold(Storage storage, DataFile file) {
    return open(
        storage,
        file,
        false,
        (format, bytes) -> format instanceof Hdf5Templates || !format.names(bytes).isEmpty());
  }

  public static boolean holdsNothingElse(Storage storage, DataFile file) {
    return open(storage, file, false, StoredTemplate.Format::holdsOnlyTemplates);
  }

  /** None if the file has another format or layout. */
  public static List<String> datasets(Storage storage, DataFile file) {
    return open(storage, file, List.of(), StoredTemplate.Format::names);
  }

  /** Of a file that may hold some. The name may be null if it holds only one. */
  public static StoredTemplate read(Storage storage, DataFile file, @Nullable String name) {
    return open(
            storage,
            file,
            Optional.<StoredTemplate>empty(),
            (format, bytes) -> Optional.of(format.read(bytes, file.path(), name)))
        .orElseThrow();
  }
}
