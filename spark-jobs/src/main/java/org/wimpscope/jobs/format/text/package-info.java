/** What the text formats share: compression, encoding and lines. Internal. */
@NullMarked
package org.wimpscope.jobs.format.text;

import org.jspecify.annotations.NullMarked;
