//! The cases of one pass are in `tests/passes/PASS.pir`, each with its expectation in comments.
//!
//! A case starts with `;; fires: WHY` or `;; spares: WHY`. A line that starts in the first column begins a declaration,
//! a slot of `main`, or a step of `main`. There `a`, `b` and `c` name three integers from the input, and `g` and `h` the
//! addresses of two globals of 64 cells.
//!
//! The cases in `PASS.cases` are in PREV'22, and go through all of -O2 unless they say otherwise. A line that starts with
//! `fun`, `var` or `typ` is a declaration, and the others are statements of `main`. It has `a`, `b` and `c` too, the
//! counters `i`, `j` and `k`, the integers `x` and `y`, and the arrays `g` and `h`. It ends by showing all of those.
//!
//! | Comment | Meaning |
//! |---|---|
//! | `; passes: NAME…` | The passes to run; in IR, the file's own if not given. |
//! | `; skip: NAME…` | The passes to leave out. |
//! | `; machine: riscv64` | The machine; x86-64 if not given. |
//! | `; input: A B C` | One run. Without any, the runs of [`INPUTS`]. |
//! | `; has: REGEX`, `; lacks: REGEX` | The listing afterwards does or does not match. A dot also matches a line end. |
//! | `; count N: REGEX` | It matches N times. |
//! | `; remark: REGEX` | It matches a remark, written `MESSAGE` or `MESSAGE [ASSUMPTION]`. |
//! | `; unless: OLD => NEW` | With this change to the text, the expectations must fail. |
//!
//! No case can pass idly. One that fires must fail when its pass is skipped. One that spares must have an `unless`, a
//! near twin on which the pass does fire, which shows that the stated reason is what holds the pass back.
//!
//! Each program must also behave the same in the interpreter before and after its passes, every single pass, all passes
//! in random orders, and every level on both machines.

use std::fs;
use std::path::Path;

use prev_ir::{Dataflow, FaultKind};
use prev_opt::{Level, Machine, Options, Remark, pass_names};
use regex_lite::Regex;

use crate::harness::{behaviours, optimised, read};

const INPUTS: [&str; 4] = ["7 3 2", "0 0 0", "1 9 5", "4 4 1"];

/// How many random orders of all the passes each program goes through.
const SHUFFLES: usize = 3;

const DECLARATIONS: [&str; 5] = ["(Function ", "(External ", "(Export ", "(Global ", "(ConstantTime"];

/// The arrays start with numbers that no loop can be vectorised for, and no range is known of.
const FRAME: &str = "fun getInt() : int  fun putInt(n : int) : void  var g : [150]int  var h : [150]int  DECLARED
    fun main() : void = {
        a = getInt(); b = getInt(); c = getInt();
        while z < 150 do { w = w * 6364136223846793005 + a + 1; g[z] = w; h[z] = w + b; z = z + 1; };
        STEPS
        while z > 0 do { z = z - 1; w = w * 31 + g[z] - 3 * h[z]; };
        putInt(w); putInt(x); putInt(y);
    } where { var a : int var b : int var c : int var i : int var j : int var k : int var x : int var y : int var w : int var z : int }";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Fires,
    Spares,
}

#[derive(Clone)]
pub(crate) struct Case {
    pub(crate) pass: String,
    pub(crate) kind: Kind,
    is_ir: bool,
    why: String,
    text: String,
}

impl Case {
    pub(crate) fn load_all() -> Vec<Case> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/passes");
        let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        let mut cases = Vec::new();
        for path in paths {
            let pass = path.file_stem().unwrap().to_str().unwrap();
            for section in format!("\n{}", fs::read_to_string(&path).unwrap()).split("\n;; ").skip(1) {
                let (heading, text) = section.split_once('\n').unwrap_or((section, ""));
                let (kind, why) = match heading.split_once(": ") {
                    Some(("fires", why)) => (Kind::Fires, why),
                    Some(("spares", why)) => (Kind::Spares, why),
                    _ => panic!("{}: `{heading}` is no heading of a case", path.display()),
                };
                let is_ir = path.extension().unwrap() == "pir";
                cases.push(Case { pass: pass.to_owned(), kind, is_ir, why: why.to_owned(), text: text.to_owned() });
            }
        }
        cases
    }

    pub(crate) fn name(&self) -> String {
        format!("{}::{} {}", self.pass, if self.kind == Kind::Fires { "fires:" } else { "spares:" }, self.why)
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        let program = self.program()?;
        self.keeps_behaviour(&program)?;
        if let Some(complaint) = self.complaint(&program, self.options()?)? {
            return Err(complaint);
        }
        if self.kind == Kind::Fires && self.complaint(&program, self.options()?.skip([&self.pass]))?.is_none() {
            return Err("the expectations also hold without the pass".to_owned());
        }
        if self.kind == Kind::Spares && self.values_of("unless").next().is_none() {
            return Err("the case needs an `unless`".to_owned());
        }
        self.values_of("unless").try_for_each(|change| self.check_twin(change))
    }

    fn check_twin(&self, change: &str) -> Result<(), String> {
        let (old, new) = change.split_once(" =>").ok_or("an `unless` needs `=>`")?;
        let lines = self.text.lines().filter(|line| !line.starts_with("; unless:"));
        let twin = Case { text: lines.collect::<Vec<_>>().join("\n").replace(old, new.trim()), ..self.clone() };
        let program = twin.program().map_err(|error| format!("with {change}: {error}"))?;
        twin.keeps_behaviour(&program).map_err(|error| format!("with {change}: {error}"))?;
        match twin.complaint(&program, twin.options()?)? {
            Some(_) => Ok(()),
            None => {
                Err(format!("the expectations also hold with {change}\n{}", optimised(&program, twin.options()?)?.0))
            }
        }
    }

    fn comments(&self) -> impl Iterator<Item = (&str, &str)> {
        self.text
            .lines()
            .filter_map(|line| line.strip_prefix("; "))
            .map(|line| line.split_once(": ").unwrap_or((line, "")))
    }

    fn values_of(&self, wanted: &'static str) -> impl Iterator<Item = &str> {
        self.comments().filter_map(move |(key, value)| (key == wanted).then_some(value))
    }

    fn options(&self) -> Result<Options, String> {
        let machine = match self.values_of("machine").next() {
            None | Some("x86_64") => Machine::X86_64,
            Some("riscv64") => Machine::Riscv64,
            Some(other) => return Err(format!("there is no machine `{other}`")),
        };
        let options = Options::default().machine(machine).skip(self.values_of("skip").flat_map(str::split_whitespace));
        let passes = self.values_of("passes").next().or(self.is_ir.then_some(&self.pass));
        Ok(passes.into_iter().fold(options, |options, passes| options.only(passes.split_whitespace())).remarks(true))
    }

    fn program(&self) -> Result<Dataflow, String> {
        if self.is_ir { self.read_ir() } else { self.lower() }
    }

    fn lower(&self) -> Result<Dataflow, String> {
        let is_declaration = |line: &&str| ["fun ", "var ", "typ "].iter().any(|start| line.starts_with(start));
        let (declared, steps): (Vec<&str>, Vec<&str>) =
            self.text.lines().filter(|line| !line.starts_with("; ")).partition(is_declaration);
        let mut sources = prevc::Sources::new();
        sources
            .add("case.p22", FRAME.replace("DECLARED", &declared.join("\n")).replace("STEPS", &steps.join("\n")))
            .unwrap();
        let options = prevc::Options::new(prevc::Target::X86_64, Level::O2);
        let (program, _) = prevc::lower(&sources, &options).map_err(|error| error.to_string())?;
        Dataflow::from_program(&program).map_err(|error| error.to_string())
    }

    fn read_ir(&self) -> Result<Dataflow, String> {
        const DECLARED: usize = 0;
        const SLOTS: usize = 1;
        const STEPS: usize = 2;
        let (mut parts, mut part) = (<[String; 3]>::default(), STEPS);
        for line in self.text.lines() {
            part = match line {
                _ if DECLARATIONS.iter().any(|start| line.starts_with(start)) => DECLARED,
                _ if line.starts_with("(Slot ") => SLOTS,
                _ if line.starts_with('(') => STEPS,
                _ => part,
            };
            parts[part].extend([line, "\n"]);
        }
        let [declared, slots, steps] = parts;
        let input = "(Runtime get_int Empty)";
        read(&format!(
            "(Global g 64) (Global h 64) {declared} (Function main (TupleT) (TupleT) {slots}
               (Do (Bind (a b c g h) (Tuple {input} {input} {input} (Global g) (Global h))) {steps} Empty))"
        ))
    }

    fn keeps_behaviour(&self, program: &Dataflow) -> Result<(), String> {
        let mut inputs: Vec<&str> = self.values_of("input").collect();
        if inputs.is_empty() {
            inputs.extend(INPUTS);
        }
        let before = behaviours(program, &inputs)?;
        if before.iter().any(|run| run.ending == Err(FaultKind::BadAddress)) {
            return Err(format!("the program is undefined: {before:?}"));
        }
        let mut choices = vec![self.options()?];
        choices.extend(pass_names().into_iter().map(|pass| Options::default().only([pass])));
        for machine in [Machine::X86_64, Machine::Riscv64] {
            choices.extend([Level::O1, Level::O2].map(|level| Options::new(level).machine(machine)));
        }
        let (mut names, mut random) = (pass_names(), fastrand::Rng::with_seed(self.text.len() as u64));
        for _ in 0..SHUFFLES {
            random.shuffle(&mut names);
            choices.push(Options::default().only(names.iter().copied()));
        }
        let listing = program.to_string();
        for options in choices {
            let (program, _) = optimised(program, options.clone())?;
            if program.to_string() != listing {
                let after = behaviours(&program, &inputs)?;
                if after != before {
                    return Err(format!("{options:?} changed {before:?} to {after:?}\n{program}"));
                }
            }
        }
        Ok(())
    }

    /// The first expectation that does not hold, if there is one.
    fn complaint(&self, program: &Dataflow, options: Options) -> Result<Option<String>, String> {
        let (program, report) = optimised(program, options)?;
        // The entry only calls `main`, and that call would get in the way of every expectation about calls.
        let entry = program.entry.map(|entry| program.listing(entry)).unwrap_or_default();
        let listing = program.to_string().replace(&entry, "");
        let remarks: Vec<String> = report.remarks().iter().map(spell).collect();
        for (key, value) in self.comments() {
            let regex = || Regex::new(&format!("(?s){value}")).map_err(|error| format!("{value}: {error}"));
            let holds = match (key, key.strip_prefix("count ").map(str::parse::<usize>)) {
                ("passes" | "skip" | "machine" | "input" | "unless", _) => true,
                ("has", _) => regex()?.is_match(&listing),
                ("lacks", _) => !regex()?.is_match(&listing),
                ("remark", _) => regex().map(|regex| remarks.iter().any(|remark| regex.is_match(remark)))?,
                (_, Some(Ok(count))) => regex()?.find_iter(&listing).count() == count,
                _ => return Err(format!("`{key}` means nothing")),
            };
            if !holds {
                return Ok(Some(format!("expected `{key}: {value}`, but got\n{listing}{}", remarks.join("\n"))));
            }
        }
        Ok(None)
    }
}

fn spell(remark: &Remark) -> String {
    match remark.assumption() {
        Some(assumption) => format!("{} [{assumption}]", remark.message()),
        None => remark.message().to_owned(),
    }
}
