/** Estimators that fit the recorded spectra through the forward model, with any halo. Internal. */
@NullMarked
package org.wimpscope.engine.estimate.folded;

import org.jspecify.annotations.NullMarked;
