/** The command line. Internal; its commands and options are what is supported. */
@NullMarked
package org.wimpscope.jobs.cli;

import org.jspecify.annotations.NullMarked;
