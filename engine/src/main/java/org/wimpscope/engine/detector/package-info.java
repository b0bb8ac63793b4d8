/** What a detector adds to the physics: range, live time, efficiency, background, quenching. */
@NullMarked
package org.wimpscope.engine.detector;

import org.jspecify.annotations.NullMarked;
