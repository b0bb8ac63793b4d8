/**
 * The attempts of the thesis's Appendix D, kept for comparison in ensembles. No analysis uses them.
 */
@NullMarked
package org.wimpscope.engine.estimate.earlier;

import org.jspecify.annotations.NullMarked;
