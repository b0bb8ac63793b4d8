/** HDF5 files, through jhdf. */
@NullMarked
package org.wimpscope.jobs.format.hdf5;

import org.jspecify.annotations.NullMarked;
