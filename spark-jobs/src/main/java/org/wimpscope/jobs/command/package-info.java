/** Each command's work, from a study to its results. Internal. */
@NullMarked
package org.wimpscope.jobs.command;

import org.jspecify.annotations.NullMarked;
