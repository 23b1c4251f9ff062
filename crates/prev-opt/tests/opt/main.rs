//! The optimiser's tests: the cases under `tests/passes`, whose form [`case`] describes, and a few in Rust.

mod algebra;
mod case;
mod divide;
mod harness;
mod kernels;
mod options;

use libtest_mimic::{Arguments, Trial};

use case::{Case, Kind};

/// The tests that fail by panicking.
const TESTS: &[(&str, fn())] = &[
    ("algebra::passes_keep_the_results_of_random_trees", algebra::passes_keep_the_results_of_random_trees),
    ("divide::agrees_with_the_operators", divide::agrees_with_the_operators),
    ("kernels::survive_every_later_pass", kernels::survive_every_later_pass),
    ("options::unknown_passes_are_refused", options::unknown_passes_are_refused),
    ("options::levels_and_choices_make_the_pipeline", options::levels_and_choices_make_the_pipeline),
    ("options::the_report_has_what_was_asked_for", options::the_report_has_what_was_asked_for),
    ("options::a_remark_names_its_place_and_assumption", options::a_remark_names_its_place_and_assumption),
    ("options::a_broken_program_names_the_pass", options::a_broken_program_names_the_pass),
    ("options::a_pass_of_ones_own_runs_among_the_others", options::a_pass_of_ones_own_runs_among_the_others),
    ("every_pass_has_cases_of_both_kinds", every_pass_has_cases_of_both_kinds),
];

fn main() {
    let cases = Case::load_all().into_iter().map(|case| Trial::test(case.name(), move || Ok(case.check()?)));
    let tests = TESTS.iter().map(|&(name, test)| {
        Trial::test(name, move || {
            test();
            Ok(())
        })
    });
    libtest_mimic::run(&Arguments::from_args(), cases.chain(tests).collect()).exit();
}

fn every_pass_has_cases_of_both_kinds() {
    let cases = Case::load_all();
    // `shorten` is only a name that scripts may still use.
    let passes = prev_opt::pass_names().into_iter().filter(|&pass| pass != "shorten");
    let wanted = passes.flat_map(|pass| [(pass, Kind::Fires), (pass, Kind::Spares)]);
    let missing: Vec<_> =
        wanted.filter(|&(pass, kind)| !cases.iter().any(|case| case.pass == pass && case.kind == kind)).collect();
    assert!(missing.is_empty(), "tests/passes has no case for {missing:?}");
}
