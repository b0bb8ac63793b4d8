/** Spark's plumbing: the context, and the jobs that run on it. Internal. */
@NullMarked
package org.wimpscope.jobs.spark;

import org.jspecify.annotations.NullMarked;
