//! Division by constants, for dividends of many ranges, at the edges of each range and beside multiples of the divisor.

use prev_ir::BinOp;
use prev_opt::{Machine, Options};

use crate::harness::{behaviours, optimised, read};

const RANGES: [(i64, i64); 9] = [
    (i64::MIN, i64::MAX),
    (i64::MIN + 1, i64::MAX),
    (0, i64::MAX),
    (i64::MIN, -1),
    (0, (1 << 32) - 1),
    (-(1 << 31), (1 << 31) - 1),
    (0, 1 << 50),
    (-1000, 255),
    (0, 13),
];

fn divisors() -> Vec<i64> {
    let near_powers = [5, 16, 31, 32, 33, 62].into_iter().flat_map(|shift| [-1, 0, 1].map(|by| (1 << shift) + by));
    let others = [60, 100, 641, 1000, 1_000_003, 1_000_000_007, 6_700_417, 1_000_000_000_000_000_000, i64::MAX];
    (1..=14).chain(near_powers).chain(others).flat_map(|divisor| [divisor, -divisor]).chain([i64::MIN]).collect()
}

/// A reciprocal errs most for the dividends of greatest size that leave the greatest or the least remainder.
fn dividends((low, high): (i64, i64), divisor: i64) -> Vec<i64> {
    let multiples = [low, high, high / 2].map(|end| end - end.wrapping_rem(divisor));
    let centres = [low, high, 0, divisor, divisor.wrapping_neg()].into_iter().chain(multiples);
    centres.flat_map(|centre| [-1, 0, 1].map(|by| centre.saturating_add(by).clamp(low, high))).collect()
}

pub(crate) fn agrees_with_the_operators() {
    const OPERATORS: [BinOp; 4] = [BinOp::Div, BinOp::Rem, BinOp::UDiv, BinOp::URem];
    for (divisor, (low, high)) in divisors().into_iter().flat_map(|divisor| RANGES.map(|range| (divisor, range))) {
        let prints = OPERATORS.map(|op| format!("(Print ({op:?} x (Int {divisor})))")).concat();
        let text = format!(
            "(Do (Bind x (Runtime get_int Empty))
                 (If (And (GreaterEqual x (Int {low})) (LessEqual x (Int {high}))) (Do {prints} Empty) Empty))"
        );
        let program = read(&text).unwrap();
        let dividends = dividends((low, high), divisor);
        let inputs: Vec<String> = dividends.iter().map(i64::to_string).collect();
        let inputs: Vec<&str> = inputs.iter().map(String::as_str).collect();
        for (machine, passes) in [
            (Machine::X86_64, &["divide"][..]),
            (Machine::X86_64, &["simplify", "divide", "simplify"]),
            (Machine::Riscv64, &["simplify", "divide", "simplify"]),
        ] {
            let options = Options::default().machine(machine).only(passes.iter().copied());
            let (after, _) = optimised(&program, options).unwrap();
            let listing = after.to_string();
            if machine == Machine::X86_64 && divisor.unsigned_abs() > 1 && passes.len() == 1 {
                assert!(!listing.contains("= div") && !listing.contains("= rem"), "{listing}");
            }
            for (&x, run) in dividends.iter().zip(behaviours(&after, &inputs).unwrap()) {
                let expected = OPERATORS.map(|op| format!("{}\n", op.apply(x, divisor).unwrap())).concat();
                assert_eq!(run.output, expected, "{x} by {divisor}\n{listing}");
            }
        }
    }
}
