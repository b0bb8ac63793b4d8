/** Files, through Hadoop's FileSystem, and the error that blames the user's input. Internal. */
@NullMarked
package org.wimpscope.jobs.io;

import org.jspecify.annotations.NullMarked;
