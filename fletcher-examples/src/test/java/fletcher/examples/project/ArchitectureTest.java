package fletcher.examples.project;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.GeneralCodingRules.ACCESS_STANDARD_STREAMS;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import fletcher.core.problem.SparseMatrix;
import fletcher.examples.cli.Main;
import fletcher.krylov.space.Mpi;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final String[] LIBRARIES = {
    "fletcher.krylov..", "fletcher.core..", "fletcher.pde.."
  };

  private static final String[] OPTIMIZER = {
    "fletcher.core.internal.penalty..",
    "fletcher.core.internal.step..",
    "fletcher.core.internal.solver.."
  };

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .importUrls(
              Stream.concat(ExportedApi.LIBRARIES.stream(), Stream.of(Main.class))
                  .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
                  .toList());

  @Test
  void thePenaltyAndTheTrustRegionSeeOperatorsOnly() {
    noClasses()
        .that()
        .resideInAnyPackage(OPTIMIZER)
        .should()
        .dependOnClassesThat(
            belongToAnyOf(SparseMatrix.class)
                .or(
                    resideInAnyPackage(
                        "fletcher.core.internal.augmented.direct..",
                        "fletcher.core.internal.factor..",
                        "fletcher.pde..",
                        "org.ejml..")))
        .check(PRODUCT);
  }

  @Test
  void thePenaltyAndTheTrustRegionSeeThreadsAndMpiOnlyThroughTheSpace() {
    noClasses()
        .that()
        .resideInAnyPackage(OPTIMIZER)
        .should()
        .dependOnClassesThat(
            belongToAnyOf(Mpi.class, Thread.class).or(resideInAnyPackage("java.util.concurrent")))
        .check(PRODUCT);
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching("fletcher.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void librariesPrintNothingExceptWhenTheyAbortAnMpiJob() {
    noClasses()
        .that(resideInAnyPackage(LIBRARIES).and(not(belongToAnyOf(Mpi.class))))
        .should(ACCESS_STANDARD_STREAMS)
        .check(PRODUCT);
  }

  @Test
  void theExamplesUseOnlyThePublicApi() {
    classes()
        .that()
        .resideInAPackage("fletcher.examples..")
        .should()
        .onlyDependOnClassesThat(not(resideInAnyPackage("fletcher..internal..")))
        .check(PRODUCT);
  }

  @Test
  void aLibraryPackageIsExportedUnlessItsNameSaysInternal() {
    Set<String> exported = ExportedApi.packages();
    assertThat(PRODUCT.that(resideInAnyPackage(LIBRARIES)))
        .extracting(JavaClass::getPackageName)
        .allMatch(name -> exported.contains(name) != name.contains(".internal"));
  }

  @Test
  void everyPackageIsDescribedAndNullChecked() {
    assertThat(
            PRODUCT.stream()
                .map(JavaClass::getPackage)
                .filter(found -> !found.isAnnotatedWith(NullMarked.class))
                .map(found -> found.getName())
                .distinct())
        .isEmpty();
  }
}
