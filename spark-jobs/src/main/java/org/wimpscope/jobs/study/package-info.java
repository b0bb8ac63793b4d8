/** The study file: reading it, checking it, and loading the tables that it names. Internal. */
@NullMarked
package org.wimpscope.jobs.study;

import org.jspecify.annotations.NullMarked;
