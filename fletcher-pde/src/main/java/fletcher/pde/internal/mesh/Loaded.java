package fletcher.pde.internal.mesh;

/** A file's mesh, and what else is kept of the file. */
public record Loaded<G extends Geometry>(G mesh, Provenance provenance) {}
