/** One likelihood of counts in bins, with its fitter and its toys. No physics. Internal. */
@NullMarked
package org.wimpscope.engine.fit;

import org.jspecify.annotations.NullMarked;
