/** The small tables that a study names: their columns, units and anchors. Internal. */
@NullMarked
package org.wimpscope.jobs.study.tables;

import org.jspecify.annotations.NullMarked;
