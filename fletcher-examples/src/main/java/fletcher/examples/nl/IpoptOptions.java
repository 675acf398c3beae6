package fletcher.examples.nl;

import java.util.List;
import java.util.Set;

/**
 * The names of Ipopt 3.14's options. They tune an algorithm that is not ours, so a script may keep
 * them; any other unknown name is more likely a slip of the hand.
 */
final class IpoptOptions {
  /** Each starts the names of a family of options, and is followed by an underscore. */
  private static final List<String> FAMILIES =
      words(
          """
          accept acceptable adaptive_mu alpha bound chi constr_mult dependency derivative_test eta
          expect_infeasible file filter fixed gamma hessian jac jacobian kappa least_square
          limited_memory linear ma27 ma28 ma57 ma77 ma86 ma97 min mu mult_diverg mumps neg_curv_test
          never_use nlp nu obj pardiso pardisomkl pen penalty perturb piecewisepenalty print
          quality_function residual resto s sigma skip slack spral theta tiny_step warm_start watchdog
          wsmp\
          """);

  private static final Set<String> OTHERS =
      Set.copyOf(
          words(
              """
              barrier_tol_factor check_derivatives_for_naninf compl_inf_tol
              constraint_violation_norm_type corrector_compl_avrg_red_fact corrector_type delta
              delta_y_max derivative_test diverging_iterates_tol dual_inf_tol epsilon_c
              evaluate_orig_obj_at_resto_trial fast_des_fact fast_step_computation
              findiff_perturbation first_hessian_perturbation grad_f_constant gradient_approximation
              halt_on_ampl_error honor_original_bounds hsllib inf_pr_output line_search_method
              magic_steps max_filter_resets max_hessian_perturbation max_refinement_steps
              max_resto_iter max_soc max_soft_resto_iters mehrotra_algorithm num_linear_variables
              output_file pardisolib point_perturbation_radius recalc_y recalc_y_feas_tol
              replace_bounds required_infeasibility_reduction rho sb soc_method
              soft_resto_pderror_reduction_factor start_with_resto suppress_all_output tau_min
              timing_statistics vartheta\
              """));

  private IpoptOptions() {}

  private static List<String> words(String text) {
    return List.of(text.split("\\s+", -1));
  }

  static boolean has(String name) {
    return OTHERS.contains(name)
        || FAMILIES.stream().anyMatch(start -> name.startsWith(start + "_"));
  }
}
