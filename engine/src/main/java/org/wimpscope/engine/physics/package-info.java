/** Nuclides, kinematics, form factors, halos and rates. Units: keV, GeV, km/s, kg, days, cm². */
@NullMarked
package org.wimpscope.engine.physics;

import org.jspecify.annotations.NullMarked;
