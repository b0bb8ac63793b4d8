/** Simulated experiments run through the estimators, and mergeable statistics of how they fare. */
@NullMarked
package org.wimpscope.engine.ensemble;

import org.jspecify.annotations.NullMarked;
