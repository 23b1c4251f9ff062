//! Random operator trees under random tests give the same results before and after the passes on values.
//!
//! A program has few values and few constants, and its inputs lie beside those constants and beside each other. So
//! its tests speak of the same things, often hold, and do so where an offset wraps round.

use fastrand::Rng;
use prev_opt::{Machine, Options};

use crate::harness::{behaviours, optimised, read};

const PROGRAMS: u64 = 500;
const INPUTS: usize = 24;

const PIPELINES: [&[&str]; 3] = [&["simplify"], &["ranges", "ranges"], &["simplify", "divide", "ranges", "dce"]];

const OPERATORS: &[&str] = &[
    "Add", "Add", "Add", "Sub", "Sub", "Sub", "Mul", "Mul", "MulHigh", "UMulHigh", "And", "And", "Or", "Xor", "Shl",
    "Shr", "Sar",
];
const DIVISIONS: &[&str] = &["Div", "Div", "Rem", "Rem", "UDiv", "URem"];
const SIGNED: &[&str] = &["LessThan", "LessEqual", "GreaterThan", "GreaterEqual", "Equal", "NotEqual"];
const UNSIGNED: &[&str] = &["ULessThan", "ULessEqual", "UGreaterThan", "UGreaterEqual"];

/// `PREVC_ALGEBRA_PROGRAMS` asks for a longer run.
pub(crate) fn passes_keep_the_results_of_random_trees() {
    let programs = std::env::var("PREVC_ALGEBRA_PROGRAMS").map_or(PROGRAMS, |count| count.parse().unwrap());
    let (mut changed, mut printed) = (0, 0);
    for seed in 0..programs {
        let mut author = Author::new(seed);
        let text = author.program();
        let inputs: Vec<String> = (0..INPUTS).map(|_| author.input()).collect();
        let inputs: Vec<&str> = inputs.iter().map(String::as_str).collect();
        let before = read(&text).unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}"));
        let expected = behaviours(&before, &inputs).unwrap();
        printed += expected.iter().filter(|run| !run.output.is_empty()).count();
        for passes in PIPELINES {
            let machine = if seed % 2 == 0 { Machine::X86_64 } else { Machine::Riscv64 };
            let options = Options::default().machine(machine).only(passes.iter().copied());
            let (after, _) = optimised(&before, options).unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}"));
            changed += usize::from(after.to_string() != before.to_string());
            for ((input, expected), found) in inputs.iter().zip(&expected).zip(behaviours(&after, &inputs).unwrap()) {
                assert_eq!(&found, expected, "seed {seed}, {passes:?}, input {input}\n{text}\n{before}\n{after}");
            }
        }
    }
    assert!(2 * changed > programs as usize * PIPELINES.len(), "the passes changed only {changed} programs");
    assert!(2 * printed > programs as usize * INPUTS, "only {printed} runs printed anything");
}

struct Author {
    rng: Rng,
    /// The names in scope, starting with the three inputs.
    values: Vec<String>,
    constants: [i64; 3],
}

impl Author {
    fn new(seed: u64) -> Author {
        let mut rng = Rng::with_seed(seed);
        let constants = [(); 3].map(|()| edge(&mut rng));
        Author { rng, values: Vec::new(), constants }
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())].clone()
    }

    fn input(&mut self) -> String {
        let mut last = self.number();
        let numbers = [(); 3].map(|()| {
            last = match self.rng.u32(..8) {
                0..3 => last.wrapping_add(self.rng.i64(-2..=2)),
                3 => self.pick(&[i64::MIN, i64::MAX]).wrapping_add(self.rng.i64(-2..=2)),
                4 => edge(&mut self.rng),
                _ => self.number(),
            };
            last.to_string()
        });
        numbers.join(" ")
    }

    fn number(&mut self) -> i64 {
        match self.rng.u32(..3) {
            0 => self.rng.i64(-2..=4),
            1 => self.pick(&self.constants.clone()),
            _ => self.pick(&self.constants.clone()).wrapping_add(self.rng.i64(-1..=1)),
        }
    }

    fn program(&mut self) -> String {
        let inputs: String = (0..3).map(|_| self.read()).collect();
        format!("(Do {inputs}{})", self.block(3))
    }

    /// Binds an input, of which the passes often know the range or some bits.
    fn read(&mut self) -> String {
        let any = "(Runtime get_int Empty)";
        let value = match self.rng.u32(..8) {
            0 => format!("({} {any} (Int {}))", self.pick(&["And", "Or", "Shl", "Shr", "Sar"]), self.number()),
            1 => format!("({} {any} (Int {}))", self.pick(DIVISIONS), self.number() | 1),
            _ => any.to_owned(),
        };
        self.bind(&value)
    }

    fn bind(&mut self, value: &str) -> String {
        let name = format!("v{}", self.values.len());
        self.values.push(name.clone());
        format!("(Bind {name} {value})\n")
    }

    fn block(&mut self, depth: u32) -> String {
        let outer = self.values.len();
        let mut steps = String::new();
        if self.rng.u32(..3) == 0 {
            let tree = self.tree(2);
            steps += &self.bind(&tree);
        }
        if depth > 0 {
            steps += &self.control(depth - 1);
        }
        let (tree, test) = (self.tree(3), self.condition(1));
        self.values.truncate(outer);
        format!("(Do {steps}(Print {tree})\n(Print (Select {test} (Int 1) (Int 0))))\n")
    }

    /// A step that tells the passes something, within it or after it.
    fn control(&mut self, depth: u32) -> String {
        match self.rng.u32(..10) {
            0..4 => format!("(If {}\n{}{})", self.condition(1), self.block(depth), self.block(depth / 2)),
            4..7 => self.chain(depth),
            7 | 8 => format!("(If {} Empty (Runtime exit (Int 1)))\n{}", self.condition(1), self.block(depth)),
            _ => self.counting(depth),
        }
    }

    /// `a < b` and `b < c` or the like, each with offsets, and under them questions about `a` and `c`.
    fn chain(&mut self, depth: u32) -> String {
        let mut values = self.values.clone();
        self.rng.shuffle(&mut values);
        let (a, b, c) = (&values[0], &values[1], &values[2]);
        let [first, second] = [(a, b), (b, c)].map(|(low, high)| {
            let (low, high) = (self.offset(low), self.offset(high));
            match self.rng.u32(..10) {
                0..6 => format!("({} {low} {high})", self.pick(&SIGNED[..2])),
                6..8 => format!("({} {high} {low})", self.pick(&SIGNED[2..])),
                _ => format!("({} {low} {high})", self.pick(&UNSIGNED[..2])),
            }
        });
        let question = |_| {
            let (comparison, left, right) = (self.comparison(), self.offset(a), self.offset(c));
            format!("(Print (Select ({comparison} {left} {right}) (Int 1) (Int 0)))\n")
        };
        let inside = format!("(Do {}{})", (0..3).map(question).collect::<String>(), self.block(depth));
        match self.rng.bool() {
            true => format!("(If {first} (If {second}\n{inside} Empty) Empty)"),
            false => format!("(If (And {first} {second})\n{inside} Empty)"),
        }
    }

    /// A loop of at most four rounds whose counter may wrap, often behind the test of its first round.
    fn counting(&mut self, depth: u32) -> String {
        let (start, bound, comparison) = (self.leaf(), self.leaf(), self.comparison());
        let step = if self.rng.u32(..4) == 0 { self.number() } else { self.pick(&[1, 1, -1, 2, -3]) };
        let (counter, round) = (format!("v{}", self.values.len()), format!("round{}", self.values.len()));
        self.values.push(counter.clone());
        let body = self.block(depth.min(1));
        self.values.pop();
        let next = format!("(Add {counter} (Int {step}))");
        let rounds = format!(
            "(Print (Get (DoWhile (Tuple {start} (Int 0)) (Do (Bind ({counter} {round}) Arg)\n{body}\
             (If (LessThan {round} (Int 3)) Empty (Runtime exit (Int 2)))\n\
             (Tuple ({comparison} {next} {bound}) {next} (Add {round} (Int 1))))) 0))\n"
        );
        if self.rng.u32(..4) == 0 { rounds } else { format!("(If ({comparison} {start} {bound}) {rounds} Empty)") }
    }

    fn comparison(&mut self) -> &'static str {
        let kind = if self.rng.u32(..5) == 0 { UNSIGNED } else { SIGNED };
        self.pick(kind)
    }

    fn condition(&mut self, depth: u32) -> String {
        match self.rng.u32(..if depth == 0 { 6 } else { 12 }) {
            0..3 => {
                let [left, right] = [(); 2].map(|()| self.value());
                format!("({} {} {})", self.comparison(), self.offset(&left), self.offset(&right))
            }
            3..6 => format!("({} {} (Int {}))", self.comparison(), self.value(), self.number()),
            6 | 7 => format!("({} {} {})", self.comparison(), self.tree(depth), self.tree(depth - 1)),
            8 => {
                let (value, above, below) = (self.value(), self.pick(&SIGNED[2..4]), self.pick(&SIGNED[..2]));
                format!("(And ({above} {value} (Int {})) ({below} {value} {}))", self.number(), self.leaf())
            }
            9 => {
                let (value, divisor, rest) = (self.value(), self.pick(&[2, 4, 8, 3, -4]), self.rng.i64(-1..=2));
                format!("({} (Rem {value} (Int {divisor})) (Int {rest}))", self.pick(&SIGNED[4..]))
            }
            10 => format!("(Not {})", self.condition(depth - 1)),
            _ => format!("({} {} {})", self.pick(&["And", "Or", "Xor"]), self.condition(0), self.condition(0)),
        }
    }

    fn offset(&mut self, value: &str) -> String {
        match self.rng.u32(..6) {
            0 => format!("(Add {value} (Int {}))", self.rng.i64(-2..=3)),
            1 => format!("({} {value} (Int 1))", self.pick(&["Add", "Sub"])),
            _ => value.to_owned(),
        }
    }

    fn value(&mut self) -> String {
        self.values[self.rng.usize(..self.values.len())].clone()
    }

    fn leaf(&mut self) -> String {
        if self.rng.u32(..3) == 0 { format!("(Int {})", self.number()) } else { self.value() }
    }

    fn tree(&mut self, depth: u32) -> String {
        let Some(below) = depth.checked_sub(1) else { return self.leaf() };
        match self.rng.u32(..24) {
            0..3 => self.leaf(),
            3..9 => format!("({} {} {})", self.pick(OPERATORS), self.tree(below), self.tree(below)),
            9..14 => format!("({} {} (Int {}))", self.pick(OPERATORS), self.tree(below), self.number()),
            14 | 15 => {
                let operator = self.pick(OPERATORS);
                format!(
                    "({operator} ({operator} {} (Int {})) (Int {}))",
                    self.tree(below),
                    self.number(),
                    self.number()
                )
            }
            16..20 => {
                let divisor = Some(self.number()).filter(|&divisor| divisor != 0).unwrap_or(8);
                format!("({} {} (Int {divisor}))", self.pick(DIVISIONS), self.tree(below))
            }
            20 => format!("({} {} {})", self.pick(DIVISIONS), self.tree(below), self.value()),
            21 => format!("(Sub (Int 0) {})", self.tree(below)),
            _ => format!("(Select {} {} {})", self.condition(0), self.tree(below), self.leaf()),
        }
    }
}

fn edge(rng: &mut Rng) -> i64 {
    let power = 1i64 << [1, 3, 5, 6, 7, 8, 15, 16, 31, 32, 62, 63, 63][rng.usize(..13)];
    match rng.u32(..8) {
        0..3 => power,
        3 | 4 => power.wrapping_sub(1),
        5 => power.wrapping_neg(),
        6 => rng.i64(-12..100),
        _ => rng.i64(..) >> rng.u32(..48),
    }
}
