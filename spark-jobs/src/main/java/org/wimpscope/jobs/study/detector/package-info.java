/** Reads a detector: its response, its backgrounds, and the signals that it may bring. Internal. */
@NullMarked
package org.wimpscope.jobs.study.detector;

import org.jspecify.annotations.NullMarked;
