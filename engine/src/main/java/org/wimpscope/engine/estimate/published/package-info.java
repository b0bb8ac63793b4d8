/**
 * The estimators of C.-L. Shan's 2007 thesis, exactly as published. Labels such as Shan Eq. 4.18
 * are its own.
 */
@NullMarked
package org.wimpscope.engine.estimate.published;

import org.jspecify.annotations.NullMarked;
