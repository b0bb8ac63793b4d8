/** Which files hold whose events, and the way from their rows to summaries. Internal. */
@NullMarked
package org.wimpscope.jobs.archive;

import org.jspecify.annotations.NullMarked;
