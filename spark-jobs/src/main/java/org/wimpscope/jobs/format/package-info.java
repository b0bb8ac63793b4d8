/** Tells the format of a file and opens it. Each format has a folder. Internal. */
@NullMarked
package org.wimpscope.jobs.format;

import org.jspecify.annotations.NullMarked;
