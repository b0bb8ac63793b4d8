package org.wimpscope.jobs.format.npy;

import java.io.IOException;
import java.nio.channels.Channels;
import java.util.List;
import org.wimpscope.jobs.format.packed.Blocks;
import org.wimpscope.jobs.format.packed.PackedFormat;
import org.wimpscope.jobs.io.FileBytes;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/**
 * NumPy's .npy: a structured array, a list of numbers, or a matrix of them whose columns have no
 * titles.
 */
public final class NpyFormat implements PackedFormat {
  @Override
  public boolean recognises(String path, String head) {
    return head.startsWith("\223NUMPY");
  }

  @Override
  public Table describe(FileBytes file, String path, List<Column> wanted, Conventions conventions)
      throws IOException {
    NpyArray array = NpyArray.read(Channels.newInputStream(file), file.size());
    return new Table(
        "NumPy", array.columns((start, rows, stride) -> Blocks.inFile(file, start, rows, stride)));
  }
}
