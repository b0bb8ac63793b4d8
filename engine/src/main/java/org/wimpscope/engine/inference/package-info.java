/** From test statistics to intervals: their calibration and their inversion. No physics. */
@NullMarked
package org.wimpscope.engine.inference;

import org.jspecify.annotations.NullMarked;
