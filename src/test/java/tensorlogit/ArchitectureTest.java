package tensorlogit;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** Each may use only those after it. */
  private static final List<String> LAYERS =
      List.of(
          "tensorlogit.cli",
          "tensorlogit.experiments",
          "tensorlogit.store",
          "tensorlogit.evaluation",
          "tensorlogit.report",
          "tensorlogit.input",
          "tensorlogit.input.encoding",
          "tensorlogit.input.columns",
          "tensorlogit.input.table",
          "tensorlogit.input.formats",
          "tensorlogit.input.text",
          "tensorlogit.input.cells",
          "tensorlogit",
          "tensorlogit.spark",
          "tensorlogit.logistic.path",
          "tensorlogit.logistic",
          "tensorlogit.logistic.wide",
          "tensorlogit.logistic.start",
          "tensorlogit.logistic.paper",
          "tensorlogit.logistic.exact",
          "tensorlogit.logistic.inference",
          "tensorlogit.logistic.proof",
          "tensorlogit.logistic.problem",
          "tensorlogit.logistic.spec",
          "tensorlogit.kernel.wide",
          "tensorlogit.kernel.exact",
          "tensorlogit.kernel.fold",
          "tensorlogit.kernel.score",
          "tensorlogit.kernel.sandwich",
          "tensorlogit.kernel.pass",
          "tensorlogit.kernel.sweep",
          "tensorlogit.kernel.block",
          "tensorlogit.kernel.simd",
          "tensorlogit.kernel.dense",
          // The public types and their helpers refer to each other, and count as one.
          "tensorlogit.optimize..",
          "tensorlogit.linalg");

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption((ImportOption) location -> !location.contains("/test-classes/"))
          .importPackages("tensorlogit");

  @Test
  void everyPackageIsALayer() {
    assertThat(
            PRODUCT.stream()
                .map(JavaClass::getPackageName)
                .map(name -> name.replaceFirst("optimize.*", "optimize.."))
                .distinct())
        .containsExactlyInAnyOrderElementsOf(LAYERS);
  }

  @Test
  void packagesDependOnlyOnThoseBelow() {
    for (int layer = 1; layer < LAYERS.size(); layer++) {
      noClasses()
          .that()
          .resideInAPackage(LAYERS.get(layer))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(LAYERS.subList(0, layer).toArray(String[]::new))
          .check(PRODUCT);
    }
  }

  @Test
  void theMathematicsAndTheDisplaysKnowNoSpark() {
    noClasses()
        .that()
        .resideInAnyPackage("..report", "..logistic..", "..kernel..", "..optimize..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.spark..", "scala..")
        .check(PRODUCT);
  }

  @Test
  void onlyTheDriversAlgebraSeesBreeze() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..linalg")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("breeze..")
        .check(PRODUCT);
  }
}
