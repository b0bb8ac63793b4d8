/** One class for each topic of the results: its summary, its tables and its plots. Internal. */
@NullMarked
package org.wimpscope.jobs.topics;

import org.jspecify.annotations.NullMarked;
