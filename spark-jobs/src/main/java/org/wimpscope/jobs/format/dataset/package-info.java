/** The rows of a user's Dataset. Internal. */
@NullMarked
package org.wimpscope.jobs.format.dataset;

import org.jspecify.annotations.NullMarked;
