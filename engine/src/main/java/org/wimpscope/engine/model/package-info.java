/** The forward model: what a detector records of a WIMP and of its background. Internal. */
@NullMarked
package org.wimpscope.engine.model;

import org.jspecify.annotations.NullMarked;
