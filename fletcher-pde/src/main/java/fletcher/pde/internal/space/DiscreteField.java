package fletcher.pde.internal.space;

import fletcher.pde.internal.form.Support;
import java.util.List;

/**
 * A field as it is at one point of a problem, for files and pictures.
 *
 * @param support where it is defined; it is 0 at the other nodes
 * @param components the values at the space's local nodes, with ghosts and Dirichlet values: one
 *     array, or one for each axis of a vector
 */
public record DiscreteField(
    String name,
    FunctionSpace space,
    Support support,
    List<double[]> components,
    boolean isVector) {}
