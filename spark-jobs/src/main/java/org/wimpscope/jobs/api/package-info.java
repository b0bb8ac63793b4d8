/** The supported Java entry point for Spark applications. */
@NullMarked
package org.wimpscope.jobs.api;

import org.jspecify.annotations.NullMarked;
