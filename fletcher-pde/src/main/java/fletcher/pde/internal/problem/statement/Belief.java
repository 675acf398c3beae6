package fletcher.pde.internal.problem.statement;

import fletcher.pde.internal.form.Formula;

/**
 * A declared Gaussian prior. Its precision is A = γK + δM at order 1, and A M⁻¹A at order 2. For a
 * parameter K is 0 and M is 1.
 */
public record Belief(Formula mean, double gamma, double delta, int order) {}
