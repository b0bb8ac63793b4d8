/** The work of each command, on Spark where it needs it. Internal. */
@NullMarked
package org.wimpscope.jobs.job;

import org.jspecify.annotations.NullMarked;
