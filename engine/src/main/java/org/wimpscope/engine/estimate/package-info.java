/** The values that all estimators share. The estimators themselves stand in the packages below. */
@NullMarked
package org.wimpscope.engine.estimate;

import org.jspecify.annotations.NullMarked;
