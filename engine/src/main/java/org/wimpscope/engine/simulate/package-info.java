/** From a truth to expected spectra, to events, or straight to a Summary. */
@NullMarked
package org.wimpscope.engine.simulate;

import org.jspecify.annotations.NullMarked;
