/** Numerical helpers without physics. Internal: not part of the supported library. */
@NullMarked
package org.wimpscope.engine.math;

import org.jspecify.annotations.NullMarked;
