package org.wimpscope.jobs.release;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaField;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.wimpscope.jobs.Cli;

/** The signatures of the classes that docs/library.md supports, and of all that they lead to. */
final class SupportedClasses {
  private static final Pattern ENTRY =
      Pattern.compile("`([A-Z]\\w+)(?:\\.(\\w+))?`(?: \\(([^)]+)\\))?");

  private final JavaClasses classes =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.wimpscope");

  /** The members of the classes that are supported only in part. */
  private final Map<JavaClass, Set<String>> only = new HashMap<>();

  private final Deque<JavaClass> open = new ArrayDeque<>();
  private final Set<JavaClass> seen = new HashSet<>();
  private final SortedSet<String> lines = new TreeSet<>();

  private SupportedClasses() {}

  static SortedSet<String> signatures() {
    SupportedClasses supported = new SupportedClasses();
    supported.readTable();
    while (!supported.open.isEmpty()) {
      supported.describe(supported.open.pop());
    }
    return supported.lines;
  }

  private void readTable() {
    String page = Cli.read(Cli.ROOT.resolve("docs/library.md"));
    Matcher entry = ENTRY.matcher(page.substring(page.indexOf("| for | classes |")));
    while (entry.find()) {
      JavaClass named =
          classes.stream()
              .filter(each -> each.isTopLevelClass() && each.getSimpleName().equals(entry.group(1)))
              .findFirst()
              .orElseThrow(() -> new AssertionError("no class " + entry.group(1)));
      String members = entry.group(2) != null ? entry.group(2) : entry.group(3);
      if (members != null) {
        only.computeIfAbsent(named, key -> new HashSet<>(Set.of("<init>")))
            .addAll(List.of(members.replace("`", "").split(", ")));
      }
      reach(named);
    }
  }

  private void reach(JavaClass type) {
    JavaClass base = type.getBaseComponentType();
    if (base.getName().startsWith("org.wimpscope")
        && base.getModifiers().contains(JavaModifier.PUBLIC)
        && seen.add(base)) {
      open.add(base);
    }
  }

  private void describe(JavaClass type) {
    add((type.isInterface() ? "interface " : "class ") + type.getName());
    type.getRawInterfaces().forEach(each -> add(type.getName() + " implements " + each.getName()));
    if (type.isInterface() && !type.reflect().isSealed()) {
      // One more would break the users' classes that implement it.
      long count =
          type.getMethods().stream()
              .filter(each -> each.getModifiers().contains(JavaModifier.ABSTRACT))
              .count();
      add(type.getName() + " has " + count + " abstract methods");
    }
    if (!only.containsKey(type)) {
      classes.stream()
          .filter(each -> each.getEnclosingClass().filter(type::equals).isPresent())
          .forEach(this::reach);
    }
    for (JavaMember member : type.getMembers()) {
      if (member.getModifiers().contains(JavaModifier.PUBLIC)
          && !member.getModifiers().contains(JavaModifier.SYNTHETIC)
          && !member.getName().matches("equals|hashCode|toString")
          && only.getOrDefault(type, Set.of(member.getName())).contains(member.getName())) {
        member.getAllInvolvedRawTypes().forEach(this::reach);
        add(signature(member).replaceAll("\\b(public|final|abstract|default|synchronized) ", ""));
      }
    }
  }

  private static String signature(JavaMember member) {
    if (member instanceof JavaField field) {
      return field.reflect().toGenericString();
    }
    Object unit = ((JavaCodeUnit) member).reflect();
    return unit instanceof Method method
        ? method.toGenericString()
        : ((Constructor<?>) unit).toGenericString();
  }

  private void add(String line) {
    lines.add(line.replaceAll("org\\.wimpscope\\.|java\\.(lang|util)\\.", ""));
  }
}
