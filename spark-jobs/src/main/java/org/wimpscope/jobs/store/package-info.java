/**
 * Results that are kept from one run to the next. The format is in docs/store-format.md. Internal.
 */
@NullMarked
package org.wimpscope.jobs.store;

import org.jspecify.annotations.NullMarked;
