//! What `Options` choose, and what comes back in a `Report` or an `Error`.

use prev_ir::{BinOp, Dataflow, Program};
use prev_opt::{Error, Instruction, Level, Options, optimise, pass_names};
use prev_source::Sources;

use crate::harness::{behaviours, optimised, read};

const TEXT: &str = "(Do (Bind n (Runtime get_int Empty))
  (If (LessThan n (Int 5))
    (If (LessThan n (Int 9)) (Print n) (Print (Add (Int 40) (Int 2))))
    Empty))";

pub(crate) fn unknown_passes_are_refused() {
    let before = read(TEXT).unwrap();
    let options = Options::default;
    for options in [options().only(["simplify", "vanish"]), options().skip(["vanish"]), options().dump_after("vanish")]
    {
        let mut program = before.clone();
        let error = optimise(&mut program, &options).unwrap_err();
        assert!(matches!(&error, Error::UnknownPass(name) if name == "vanish"), "{error}");
        assert!(pass_names().iter().all(|name| error.to_string().contains(name)), "{error}");
        assert_eq!(program.to_string(), before.to_string());
    }
}

pub(crate) fn levels_and_choices_make_the_pipeline() {
    let [none, some, all] = [Level::O0, Level::O1, Level::O2].map(Options::new);
    assert!(none.pipeline().is_empty());
    assert!((1..all.pipeline().len()).contains(&some.pipeline().len()));
    assert!(all.pipeline().iter().all(|name| pass_names().contains(name)));
    let idle: Vec<&str> = pass_names().into_iter().filter(|name| !all.pipeline().contains(name)).collect();
    assert_eq!(idle, ["shorten", "assumptions"]);
    assert!(!all.skip(["dce"]).pipeline().contains(&"dce"));
    assert_eq!(none.only(["dce", "sink", "simplify", "dce"]).skip(["sink"]).pipeline(), ["dce", "simplify", "dce"]);
}

pub(crate) fn the_report_has_what_was_asked_for() {
    let (program, options) = (read(TEXT).unwrap(), Options::default().only(["dce", "simplify", "dce"]));
    let (_, report) = optimised(&program, options.clone()).unwrap();
    assert_eq!(report.times().iter().map(|time| time.0).collect::<Vec<_>>(), ["dce", "simplify"]);
    assert!(report.dumps().is_empty() && report.remarks().is_empty());

    let (after, report) = optimised(&program, options.dump_after("dce")).unwrap();
    let dumps: Vec<_> = report.dumps().iter().map(|(pass, dump)| (*pass, dump.to_string())).collect();
    assert_eq!(dumps, [("dce", program.to_string()), ("dce", after.to_string())]);
    assert_ne!(program.to_string(), after.to_string());
}

pub(crate) fn a_remark_names_its_place_and_assumption() {
    let mut sources = Sources::new();
    let file = sources.add("remark.pir", TEXT).unwrap();
    let start = TEXT.find("(If (LessThan n (Int 9))").unwrap();
    let inner_if = file.span(start, TEXT.rfind('\n').unwrap());
    let program = Dataflow::from_program(&Program::from_text(file).unwrap()).unwrap();

    let (_, report) = optimised(&program, Options::default().remarks(true)).unwrap();
    let [remark] = report.remarks() else { panic!("{:?}", report.remarks()) };
    assert_eq!((remark.span(), remark.pass()), (inner_if, "simplify"));
    assert_eq!((remark.message(), remark.assumption()), ("the condition is always true here", Some("InIf")));

    let (_, report) = optimised(&program, Options::default().remarks(true).skip(["assumptions"])).unwrap();
    assert!(report.remarks().iter().all(|remark| remark.assumption().is_none()), "{:?}", report.remarks());
}

pub(crate) fn a_broken_program_names_the_pass() {
    let mut program = read(TEXT).unwrap();
    program.functions.values_mut().for_each(|function| function.body.insts.reverse());
    let options = Options::default().only(["prune"]);
    assert!(optimise(&mut program, &options).is_ok());
    let error = optimise(&mut program, &options.verify(true)).unwrap_err();
    assert!(matches!(error, Error::Broken { pass: "prune", .. }), "{error}");
}

pub(crate) fn a_pass_of_ones_own_runs_among_the_others() {
    let text =
        "(Do (Bind n (Runtime get_int Empty)) (If (LessThan n (Int 5)) (Print (Mul n n)) (Print (Mul n (Int 7)))))";
    // This one is wrong on purpose, so that the output shows where it has fired.
    let options = Options::new(Level::O2).own_pass("small-products", |at| {
        if let Instruction::Binary(BinOp::Mul, n, _) = at.instruction()
            && *at.range(n).end() == 4
        {
            assert_eq!(at.replace(&[]), Err(1));
            let hundred = at.int(100);
            let sum = at.binary(BinOp::Add, n, hundred);
            at.replace(&[sum]).unwrap();
        }
    });
    let run = |options: Options| {
        let (program, report) = optimised(&read(text).unwrap(), options).unwrap();
        let outputs: Vec<_> = behaviours(&program, &["3", "6"]).unwrap().into_iter().map(|run| run.output).collect();
        (outputs.concat(), report.times().iter().any(|time| time.0 == "small-products"))
    };
    assert_eq!(run(options.clone()), ("103\n42\n".into(), true));
    assert_eq!(run(options.clone().only(["small-products"])), ("103\n42\n".into(), true));
    assert_eq!(run(options.skip(["small-products"])), ("9\n42\n".into(), false));
}
