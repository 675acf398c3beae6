package fletcher.examples.cli;

import fletcher.examples.problems.Catalog;
import fletcher.examples.problems.Example;
import fletcher.examples.problems.Parameter;
import fletcher.examples.problems.PdeExample;
import java.io.PrintWriter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(name = "list", description = "List the bundled problems with their defaults.")
final class ListCommand implements Runnable {
  private static final String ROW = "%-19s%s";

  @Spec private CommandSpec spec;

  @Override
  public void run() {
    PrintWriter out = spec.commandLine().getOut();
    for (Example example : Catalog.all()) {
      out.println(ROW.formatted(example.name(), example.summary()));
      if (example instanceof PdeExample pde) {
        var defaults = new StringBuilder("--cells " + pde.defaultCells());
        for (Parameter parameter : pde.parameters()) {
          defaults.append(" --set ").append(parameter.name()).append('=');
          double value = parameter.defaultValue();
          boolean counts = parameter.range() == Parameter.Range.COUNT;
          defaults.append(counts ? Integer.toString((int) value) : Double.toString(value));
        }
        out.println(ROW.formatted("", defaults));
      }
    }
  }
}
