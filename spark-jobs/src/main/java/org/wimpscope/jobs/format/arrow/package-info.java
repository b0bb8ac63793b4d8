/** Arrow and Feather. */
@NullMarked
package org.wimpscope.jobs.format.arrow;

import org.jspecify.annotations.NullMarked;
