/** Text with one row a line: CSV and its relatives. Internal. */
@NullMarked
package org.wimpscope.jobs.format.delimited;

import org.jspecify.annotations.NullMarked;
