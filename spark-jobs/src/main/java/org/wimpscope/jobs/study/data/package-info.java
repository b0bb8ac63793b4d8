/** Where a detector's data are, and the tables of bins that may stand for its events. Internal. */
@NullMarked
package org.wimpscope.jobs.study.data;

import org.jspecify.annotations.NullMarked;
