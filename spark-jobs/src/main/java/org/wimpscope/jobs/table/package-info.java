/**
 * The one reader of tables: delimited text, JSON Lines, Parquet and ORC, into column batches.
 * Internal.
 */
@NullMarked
package org.wimpscope.jobs.table;

import org.jspecify.annotations.NullMarked;
