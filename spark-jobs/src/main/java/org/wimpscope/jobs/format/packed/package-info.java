/** What the formats share whose cells have a fixed size: NumPy, HDF5 and ROOT. */
@NullMarked
package org.wimpscope.jobs.format.packed;

import org.jspecify.annotations.NullMarked;
