/**
 * Rates and expected errors from a truth, and the inversion of a known spectrum. No events are
 * involved.
 */
@NullMarked
package org.wimpscope.engine.predict;

import org.jspecify.annotations.NullMarked;
