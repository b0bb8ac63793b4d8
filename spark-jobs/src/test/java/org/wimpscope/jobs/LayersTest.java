package org.wimpscope.jobs;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.wimpscope.engine.detector.Response;

/** Holds the code to docs/architecture.md: a package may use only those listed above it there. */
class LayersTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.wimpscope");

  @Test
  void everyPackageIsListedAndUsesOnlyThoseAboveIt() {
    List<String> layers =
        Pattern.compile("(?m)^\\| `((?:engine|jobs)\\.\\w+)` ")
            .matcher(Cli.read(Cli.ROOT.resolve("docs/architecture.md")))
            .results()
            .map(match -> "org.wimpscope." + match.group(1))
            .toList();
    assertThat(
            CLASSES.stream()
                .map(each -> each.getPackageName().replaceAll("^((\\w+\\.){3}\\w+).*", "$1"))
                .distinct())
        .containsExactlyInAnyOrderElementsOf(layers);
    for (int i = 0; i + 1 < layers.size(); i++) {
      String[] below =
          layers.subList(i + 1, layers.size()).stream()
              .map(name -> name + "..")
              .toArray(String[]::new);
      noClasses()
          .that()
          .resideInAPackage(layers.get(i) + "..")
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(below)
          .check(CLASSES);
    }
    slices().matching("org.wimpscope.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void onlyTheForwardModelAppliesADetectorsEffects() {
    for (String effect :
        List.of(
            "efficiencyAt",
            "backgroundAt",
            "resolution",
            "blur",
            "recordedEfficiency",
            "recoilEfficiency")) {
      noClasses()
          .that()
          .resideOutsideOfPackages("..engine.model..", "..engine.detector..")
          .should()
          .accessTargetWhere(
              DescribedPredicate.describe(
                  effect,
                  access ->
                      access.getTargetOwner().isEquivalentTo(Response.class)
                          && access.getName().equals(effect)))
          .check(CLASSES);
    }
  }

  @Test
  void sparkFilesAndOldEstimatorsStayInTheirPlaces() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..jobs.spark..", "..jobs.api..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.spark..", "scala..")
        .check(CLASSES);
    noClasses()
        .that()
        .resideInAPackage("..engine..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.hadoop..")
        .check(CLASSES);
    noClasses().should().dependOnClassesThat().resideInAPackage("java.nio.file..").check(CLASSES);
    noClasses()
        .that()
        .resideOutsideOfPackages("..earlier..", "..ensemble..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("..earlier..")
        .check(CLASSES);
  }
}
