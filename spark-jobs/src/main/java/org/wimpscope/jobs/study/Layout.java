package org.wimpscope.jobs.study;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/**
 * Which columns of an event file are read, and how. Detectors with equal layouts share one pass.
 *
 * @param cuts one column for each of a detector's cuts, in their order
 * @param detector null if the files' detector column, if any, is to be ignored
 */
public record Layout(
    Column energy,
    Column time,
    @Nullable Column detector,
    List<Column> cuts,
    Conventions conventions)
    implements Serializable {}
