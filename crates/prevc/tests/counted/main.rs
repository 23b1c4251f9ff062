//! The counted language from its proof to native code: the examples and seeded random programs must give the same
//! results everywhere, and their native code must not let an input steer a branch or an address.
//!
//! `PREVC_CT_SEED=N` and `PREVC_CT_PROGRAMS=N` choose other random programs. `PREVC_HOST_ONLY=1` leaves out the
//! target that needs QEMU.

mod generate;
mod harness;

use std::path::Path;
use std::sync::LazyLock;
use std::{env, fs};

use fastrand::Rng;
use prev_ct::{Argument, Checked, Machine, Outcome};
use prev_ir::{Dataflow, Interpreter, Program};
use prevc::{Cpu, Level, Options, Sources, Target};

use harness::{Call, Harness, LEAKY, has_valgrind};

/// The controls are called with the arguments of the first.
const WRITTEN: [&str; 5] = [
    "examples/ct/equal.ct",
    "examples/ct/swap.ct",
    "examples/ct/chacha20.ct",
    "examples/ct/pin.ct",
    "tests/ct/tempting.ct",
];

/// Each routine is called with all bits clear, with all bits set, and with random values.
const TRIALS: usize = 4;
/// A random program that takes longer is left out.
const MOST_STEPS: u64 = 10_000;

struct Routine {
    text: String,
    program: Checked,
    inputs: [Vec<Argument>; TRIALS],
    /// By the machine.
    outcomes: [Outcome; TRIALS],
}

static ROUTINES: LazyLock<Vec<Routine>> = LazyLock::new(|| {
    let setting = |name, default| env::var(name).map_or(default, |value| value.parse().unwrap());
    let mut random = Rng::with_seed(setting("PREVC_CT_SEED", 1));
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let texts = WRITTEN.map(|name| fs::read_to_string(root.join(name)).unwrap());
    let mut routines: Vec<Routine> = texts.into_iter().map(|text| Routine::new(text, &mut random)).collect();
    let wanted = routines.len() + setting("PREVC_CT_PROGRAMS", 40) as usize;
    for number in 0..10 * wanted {
        let text = generate::program(&mut random, &format!("random{number}"));
        match analyse(&text).prove() {
            Ok(proof) if proof.steps() <= MOST_STEPS => routines.push(Routine::new(text, &mut random)),
            Ok(_) => {}
            Err(errors) => assert!(errors.iter().all(|error| matches!(error.code(), "E2202" | "E2206")), "{text}"),
        }
        if routines.len() == wanted {
            return routines;
        }
    }
    panic!("the proof accepts too few of the random programs");
});

fn analyse(text: &str) -> Checked {
    prev_ct::analyse(Sources::new().add("test.ct", text).unwrap()).unwrap_or_else(|errors| panic!("{errors:?}\n{text}"))
}

impl Routine {
    /// Runs it on the machine, which has to take the proved number of steps each time.
    fn new(text: String, random: &mut Rng) -> Routine {
        let program = analyse(&text);
        let inputs = std::array::from_fn(|trial| {
            let mut number = || [0, u64::MAX].get(trial).copied().unwrap_or_else(|| generate::number(random));
            let argument = |parameter: prev_ct::Parameter| match parameter.length() {
                None => Argument::Number(number()),
                Some(length) => Argument::Bytes((0..length).map(|_| number() as u8).collect()),
            };
            program.parameters().map(argument).collect::<Vec<_>>()
        });
        let proved = program.prove().unwrap().steps();
        let outcomes = inputs.clone().map(|arguments| {
            let mut machine = Machine::new(&program, arguments).unwrap();
            let outcome = machine.run().expect(&text);
            assert_eq!(machine.steps(), proved, "{text}");
            outcome
        });
        Routine { text, program, inputs, outcomes }
    }

    fn lower(&self) -> Program {
        self.program.prove().unwrap().lower()
    }

    fn optimise(&self, options: &Options) -> Dataflow {
        prevc::optimise(&self.lower(), options).expect(&self.text).0
    }

    fn call(&self, trial: usize) -> Call<'_> {
        (self.program.name(), &self.inputs[trial])
    }

    fn check_in_interpreter(&self, ir: &Program) {
        let interpreter = Interpreter::new(ir).expect(&self.text);
        for (mut arguments, outcome) in self.inputs.clone().into_iter().zip(&self.outcomes) {
            let lent = arguments.iter_mut().map(|argument| match argument {
                Argument::Number(number) => prev_ir::Argument::Word(*number as i64),
                Argument::Bytes(bytes) => prev_ir::Argument::Bytes(bytes),
            });
            let result = interpreter.call(self.program.name(), &mut lent.collect::<Vec<_>>()).expect(&self.text);
            assert_eq!(&Outcome::new(result as u64, arguments), outcome, "{}", self.text);
        }
    }
}

#[test]
fn the_interpreter_agrees_with_the_machine() {
    let options = Options::new(Target::X86_64, Level::O2).optimiser(|passes| passes.verify(true));
    for routine in ROUTINES.iter() {
        routine.check_in_interpreter(&routine.lower());
        routine.check_in_interpreter(&routine.optimise(&options).to_program());
    }
}

#[test]
fn x86_64_agrees_with_the_machine_and_keeps_secrets() {
    check_native(Target::X86_64);
}

#[test]
fn riscv64_agrees_with_the_machine_and_keeps_secrets() {
    check_native(Target::Riscv64);
}

fn check_native(target: Target) {
    if Target::host() != Some(target) && env::var_os("PREVC_HOST_ONLY").is_some() {
        return;
    }
    // Valgrind has no AVX-512, and constant-time code no vectors. With V, only the test at the start is new.
    let richest = if target == Target::Riscv64 { "rv64gc_zba_zbb" } else { "x86-64-v3" };
    let cpu = richest.parse().ok().filter(|_| target == Target::Riscv64 || Cpu::host().is_some_and(Cpu::has_vectors));
    for (level, cpu) in [(Level::O0, None), (Level::O1, None), (Level::O2, None), (Level::O2, cpu)] {
        let options = cpu.into_iter().fold(Options::new(target, level), Options::cpu);
        let emit = |routine: &Routine| prevc::emit(&routine.optimise(&options), &options).expect(&routine.text);
        let routines: Vec<_> = ROUTINES.iter().map(|routine| (routine.program.name(), emit(routine))).collect();
        let harness = Harness::new(target, &routines);
        check_results(&harness, level);
        if has_valgrind(target) {
            check_under_valgrind(&harness, level);
        } else if target == Target::Riscv64 {
            check_under_qemu(&harness, level);
        }
    }
}

fn calls(trial: usize) -> Vec<Call<'static>> {
    ROUTINES.iter().map(|routine| routine.call(trial)).collect()
}

fn check_results(harness: &Harness, level: Level) {
    for trial in 0..TRIALS {
        let mut output = &harness.run(&calls(trial))[..];
        for Routine { text, inputs, outcomes, .. } in ROUTINES.iter() {
            let wanted = [&outcomes[trial].result().to_le_bytes()[..], &outcomes[trial].arrays().concat()].concat();
            assert_eq!(output.split_off(..wanted.len()), Some(&wanted[..]), "{level:?} {:?}\n{text}", inputs[trial]);
        }
    }
}

fn check_under_valgrind(harness: &Harness, level: Level) {
    let report = harness.valgrind(&calls(TRIALS - 1));
    let culprit = ROUTINES.iter().find(|routine| report.contains(&format!(" {} ", routine.program.name())));
    assert!(report.is_empty(), "{level:?}\n{report}\n{}", culprit.map_or("", |routine| &routine.text));

    if level == Level::O2 {
        let report = harness.valgrind(&LEAKY.map(|name| (name, ROUTINES[0].call(0).1)));
        for sign in ["Conditional jump", "Use of uninitialised value", LEAKY[0], LEAKY[1]] {
            assert!(report.contains(sign), "the leaks of the control go unnoticed:\n{report}");
        }
    }
}

fn check_under_qemu(harness: &Harness, level: Level) {
    let varies = |calls: &dyn Fn(usize) -> Vec<Call<'static>>| {
        let seen: Vec<(u64, u64)> = (0..TRIALS).map(|trial| harness.observe(&calls(trial))).collect();
        (seen.iter().any(|run| run.0 != seen[0].0), seen.iter().any(|run| run.1 != seen[0].1))
    };
    if varies(&calls) != (false, false) {
        let culprit = ROUTINES.iter().find(|routine| varies(&|trial| vec![routine.call(trial)]) != (false, false));
        panic!("the instructions or addresses vary at {level:?}\n{}", culprit.map_or("", |routine| &routine.text));
    }
    if level == Level::O2 {
        let seen = LEAKY.map(|name| varies(&|trial| vec![(name, ROUTINES[0].call(trial).1)]));
        assert_eq!(seen, [(true, true), (false, true)], "the leaks of the control go unnoticed");
    }
}
