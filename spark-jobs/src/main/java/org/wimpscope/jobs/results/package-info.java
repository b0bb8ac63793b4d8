/** What each command finds, as records. Their components are the keys of results.json. Internal. */
@NullMarked
package org.wimpscope.jobs.results;

import org.jspecify.annotations.NullMarked;
