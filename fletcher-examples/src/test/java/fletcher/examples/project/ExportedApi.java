package fletcher.examples.project;

import static fletcher.examples.project.Promise.EXISTS;
import static fletcher.examples.project.Promise.HAS;
import static fletcher.examples.project.Promise.NEEDS;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import fletcher.core.Fletcher;
import fletcher.krylov.space.Space;
import fletcher.pde.Mesh;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReader;
import java.lang.module.ModuleReference;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.net.URI;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Describes what the three libraries export, in the lines of a {@link Promise}. */
final class ExportedApi {
  /** One class from each library. */
  static final List<Class<?>> LIBRARIES = List.of(Space.class, Fletcher.class, Mesh.class);

  private ExportedApi() {}

  /** Returns the jar or folder that holds a class. */
  static Path location(Class<?> type) {
    return Path.of(URI.create(type.getProtectionDomain().getCodeSource().getLocation().toString()));
  }

  private static ModuleReference reference(Class<?> type) {
    return ModuleFinder.of(location(type)).findAll().iterator().next();
  }

  private static ModuleDescriptor module(Class<?> type) {
    return reference(type).descriptor();
  }

  private static Stream<String> exports(ModuleDescriptor module) {
    return module.exports().stream()
        .filter(export -> !export.isQualified())
        .map(ModuleDescriptor.Exports::source);
  }

  static Set<String> packages() {
    return LIBRARIES.stream().flatMap(type -> exports(module(type))).collect(toSet());
  }

  static SortedSet<String> lines() throws IOException {
    var lines = new TreeSet<String>();
    for (Class<?> library : LIBRARIES) {
      ModuleDescriptor module = module(library);
      String subject = "module " + module.name() + HAS;
      exports(module).forEach(name -> lines.add(subject + "package " + name));
      module.requires().stream()
          .filter(
              other -> other.modifiers().contains(ModuleDescriptor.Requires.Modifier.TRANSITIVE))
          .forEach(other -> lines.add(subject + "module " + other.name()));
      exportedTypes(library).forEach(type -> lines.addAll(lines(type)));
    }
    return lines;
  }

  private static List<Class<?>> exportedTypes(Class<?> library) throws IOException {
    Set<String> packages = exports(module(library)).collect(toSet());
    try (ModuleReader reader = reference(library).open()) {
      return reader
          .list()
          .filter(file -> file.endsWith(".class") && !file.contains("-"))
          .map(file -> file.substring(0, file.lastIndexOf('.')).replace('/', '.'))
          .filter(name -> packages.contains(name.substring(0, name.lastIndexOf('.'))))
          .<Class<?>>map(name -> Class.forName(library.getModule(), name))
          .filter(ExportedApi::isVisible)
          .toList();
    }
  }

  static SortedSet<String> lines(Class<?> type) {
    var lines = new TreeSet<String>();
    String name = type.getName();
    lines.add(name + EXISTS);
    lines.add(name + HAS + "kind " + kind(type) + parameters(type.getTypeParameters()));
    Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
        .filter(parent -> !parent.equals(Object.class))
        .filter(parent -> !(parent instanceof Class<?> plain) || isVisible(plain))
        .forEach(parent -> lines.add(name + HAS + "supertype " + parent.getTypeName()));
    if (!type.isInterface() && !Modifier.isAbstract(type.getModifiers()) && isCreatable(type)) {
      lines.add(name + HAS + "instances made by users");
    }
    boolean extensible =
        !type.isSealed()
            && !Modifier.isFinal(type.getModifiers())
            && (type.isInterface() || isCreatable(type));
    if (extensible) {
      lines.add(name + HAS + "subtypes written by users");
    }
    Stream.<Member[]>of(
            type.getDeclaredConstructors(),
            type.getDeclaredFields(),
            type.getDeclaredMethods(),
            type.getMethods())
        .flatMap(Arrays::stream)
        .filter(member -> isVisible(member.getModifiers()) && !member.isSynthetic())
        .forEach(
            member -> {
              if (extensible && Modifier.isAbstract(member.getModifiers())) {
                lines.add(name + NEEDS + signature(member, extensible));
              }
              if (isPromised(member)) {
                lines.add(name + HAS + signature(member, extensible));
              }
            });
    return lines;
  }

  /** The JDK's members differ between its versions, and overriding one of Object's is optional. */
  private static boolean isPromised(Member member) {
    return member.getDeclaringClass().getName().startsWith("fletcher.")
        && !Set.of("toString", "hashCode", "equals").contains(member.getName());
  }

  private static String kind(Class<?> type) {
    return type.isInterface() ? "interface" : type.isEnum() ? "enum" : "class";
  }

  private static String signature(Member member, boolean extensible) {
    int kept = Modifier.PROTECTED | Modifier.STATIC;
    if (extensible || member instanceof Field) {
      kept |= Modifier.FINAL;
    }
    String modifiers = Modifier.toString(member.getModifiers() & kept);
    String rest =
        member instanceof Field field
            ? field.getGenericType().getTypeName() + " " + field.getName()
            : signature((Executable) member);
    return (modifiers + " " + rest).strip();
  }

  private static String signature(Executable executable) {
    String head =
        executable instanceof Method method
            ? method.getGenericReturnType().getTypeName() + " " + method.getName()
            : "new";
    String thrown = names(executable.getGenericExceptionTypes(), ", ");
    return (parameters(executable.getTypeParameters()) + " " + head).strip()
        + "("
        + names(executable.getGenericParameterTypes(), ", ")
        + (executable.isVarArgs() ? "...)" : ")")
        + (thrown.isEmpty() ? "" : " throws " + thrown);
  }

  private static String parameters(TypeVariable<?>[] variables) {
    return variables.length == 0
        ? ""
        : Stream.of(variables)
            .map(variable -> variable.getName() + " extends " + names(variable.getBounds(), " & "))
            .collect(joining(", ", "<", ">"));
  }

  private static String names(Type[] types, String separator) {
    return Stream.of(types).map(Type::getTypeName).collect(joining(separator));
  }

  private static boolean isCreatable(Class<?> type) {
    return Stream.of(type.getDeclaredConstructors()).anyMatch(c -> isVisible(c.getModifiers()));
  }

  private static boolean isVisible(Class<?> type) {
    return isVisible(type.getModifiers())
        && (type.getEnclosingClass() == null || isVisible(type.getEnclosingClass()));
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }
}
