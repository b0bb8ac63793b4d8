/** Results as JSON, CSV, an HTML page and a few lines of text. Internal. */
@NullMarked
package org.wimpscope.jobs.report;

import org.jspecify.annotations.NullMarked;
