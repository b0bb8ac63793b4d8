package org.wimpscope.jobs.study;

import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.jobs.study.tables.CurveKind;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.yaml.Field;

/**
 * Reads `form_factor`.
 *
 * @param elements those whose recoils any detector selects
 */
record FormFactorReader(StudyTables tables, Set<String> elements) {
  /** F² is 1 at no recoil, and falls. A table may be above that by its rounding. */
  private static final double HIGHEST = 1.02;

  FormFactor read(Field field) {
    if (field.hasKeys() && field.get("table").isAbsent()) {
      field.allowing(
          Stream.concat(
                  Stream.concat(Stream.of("table"), elements.stream()),
                  field.entries().keySet().stream().filter(Target::isElement))
              .toList());
      Map<String, FormFactor> each = new TreeMap<>();
      for (String element : elements) {
        if (field.get(element).isAbsent()) {
          throw field.get(element).error("is missing; give a table, or a model such as helm");
        }
        each.put(element, one(field.get(element)));
      }
      return new FormFactor.ByElement(each);
    }
    FormFactor one = one(field);
    if (one instanceof FormFactor.Tabulated && elements.size() > 1) {
      field.warn(
          "one table serves "
              + String.join(" and ", elements)
              + ", whose nuclei differ in size, so the rates of all but one are wrong. Give each"
              + " element its own, as in {"
              + elements.stream().map(each -> each + ": ...").collect(Collectors.joining(", "))
              + "}, with a table or helm");
    }
    return one;
  }

  private FormFactor one(Field field) {
    Field table = field.hasKeys() ? field.allowing("table").get("table") : field;
    if (!field.isMap() && !field.text().contains(".") && !field.text().contains("/")) {
      return field.constant(FormFactor.Model.class);
    }
    Curve curve = tables.curve(table, CurveKind.FORM_FACTOR);
    if (curve.y()[0] == 0) {
      throw field.error("F² must start above 0");
    }
    double highest = Arrays.stream(curve.y()).max().orElseThrow();
    if (highest > HIGHEST) {
      field.warn(
          "F² reaches "
              + Digits.of(highest, 3)
              + ", and the rates are that much too high if it is not meant; scale it to 1 at no"
              + " recoil");
    }
    return new FormFactor.Tabulated(curve);
  }
}
