/** The text of a study file, as values that know their lines. Internal. */
@NullMarked
package org.wimpscope.jobs.study.yaml;

import org.jspecify.annotations.NullMarked;
