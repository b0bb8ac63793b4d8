/** ORC. Internal. */
@NullMarked
package org.wimpscope.jobs.format.orc;

import org.jspecify.annotations.NullMarked;
