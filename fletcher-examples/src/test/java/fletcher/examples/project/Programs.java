package fletcher.examples.project;

/** Runs the main methods of several classes in one JVM, which spares each the start of its own. */
public final class Programs {
  /** Starts the output of a program, and is followed by its name. */
  static final String HEADING = "program ";

  private Programs() {}

  public static void main(String[] names) throws ReflectiveOperationException {
    for (String name : names) {
      System.out.println(HEADING + name);
      Class.forName(name).getMethod("main", String[].class).invoke(null, (Object) new String[0]);
    }
  }
}
