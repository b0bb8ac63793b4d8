/** Excel workbooks, whose sheets are turned into text. */
@NullMarked
package org.wimpscope.jobs.format.xlsx;

import org.jspecify.annotations.NullMarked;
