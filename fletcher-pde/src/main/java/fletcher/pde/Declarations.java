package fletcher.pde;

import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.problem.statement.Unknown;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** A model's fields in the order of declaration, each under a name of its own. */
final class Declarations {
  private final Model model;
  private final List<Field> fields = new ArrayList<>();

  Declarations(Model model) {
    this.model = model;
  }

  /** Returns the scalar fields, and of a vector each component. */
  List<Field> fields() {
    return List.copyOf(fields);
  }

  List<Unknown> unknowns() {
    return fields.stream().map(field -> field.unknown).toList();
  }

  Field scalar(String name, Unknown.Role role, Support support, Element element) {
    requireNew(name);
    return add(new Unknown(name, role, support, Element.basisOf(element), null));
  }

  VectorField vector(String name, Unknown.Role role, Support support, Element element) {
    requireNew(name);
    List<Unknown> components = new ArrayList<>();
    for (int axis = 0; axis < model.mesh().dimension(); axis++) {
      String own = componentName(name, axis);
      requireNew(own);
      var component = new Unknown.Component(name, axis);
      components.add(new Unknown(own, role, support, Element.basisOf(element), component));
    }
    return new VectorField(components.stream().map(this::add).toList());
  }

  Field pointwise(String name, Expr expression, Support support) {
    requireNew(name);
    return add(model.constraints.pointwise(name, expression, support));
  }

  private Field add(Unknown unknown) {
    var field = new Field(model, unknown);
    fields.add(field);
    return field;
  }

  static String componentName(String vector, int axis) {
    return vector + "." + "xyz".charAt(axis);
  }

  static void requireName(String name) {
    if (Objects.requireNonNull(name, "name").isBlank()
        || name.chars().anyMatch(Character::isISOControl)) {
      throw new IllegalArgumentException("name must not be blank or hold a control character");
    }
  }

  private void requireNew(String name) {
    model.requireOpen();
    requireName(name);
    if (unknowns().stream().anyMatch(u -> u.name().equals(name) || u.fieldName().equals(name))) {
      throw new IllegalArgumentException("name: the model already has a field \"" + name + "\"");
    }
  }
}
