/** The WIMP mass from matched speeds, which needs no halo model, exposure or 1/F². */
@NullMarked
package org.wimpscope.engine.estimate.mass;

import org.jspecify.annotations.NullMarked;
