/** Flat trees in ROOT files. */
@NullMarked
package org.wimpscope.jobs.format.root;

import org.jspecify.annotations.NullMarked;
