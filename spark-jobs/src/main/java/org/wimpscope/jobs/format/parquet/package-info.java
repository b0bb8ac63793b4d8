/** Parquet, read and written. Internal. */
@NullMarked
package org.wimpscope.jobs.format.parquet;

import org.jspecify.annotations.NullMarked;
