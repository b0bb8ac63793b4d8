/** Whether there is a signal, and what is excluded if there is none. */
@NullMarked
package org.wimpscope.engine.estimate.limits;

import org.jspecify.annotations.NullMarked;
