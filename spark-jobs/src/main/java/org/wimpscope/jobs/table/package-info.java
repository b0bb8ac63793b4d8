/** Columns, batches and the text of cells: what every format fills. Internal. */
@NullMarked
package org.wimpscope.jobs.table;

import org.jspecify.annotations.NullMarked;
