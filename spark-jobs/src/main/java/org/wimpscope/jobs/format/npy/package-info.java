/** NumPy's .npy files. */
@NullMarked
package org.wimpscope.jobs.format.npy;

import org.jspecify.annotations.NullMarked;
