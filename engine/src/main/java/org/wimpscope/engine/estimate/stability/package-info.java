/** Whether each detector is steady from month to month, and like its peers. */
@NullMarked
package org.wimpscope.engine.estimate.stability;

import org.jspecify.annotations.NullMarked;
