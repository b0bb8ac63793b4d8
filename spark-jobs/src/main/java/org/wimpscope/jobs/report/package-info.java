/** The summary, the CSV tables and report.html, whatever the command. Internal. */
@NullMarked
package org.wimpscope.jobs.report;

import org.jspecify.annotations.NullMarked;
