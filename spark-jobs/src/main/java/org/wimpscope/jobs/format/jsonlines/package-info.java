/** JSON Lines. Internal. */
@NullMarked
package org.wimpscope.jobs.format.jsonlines;

import org.jspecify.annotations.NullMarked;
