//! The instructions for each operation on vectors.

use prev_ir::BinOp;
use prev_ir::flow::lanes::{LaneOp, Operation, Sign, Step, Vector};

use super::super::SPEC;
use super::super::text::name;
use super::code::{Arg, Code, Home, ROUNDS, SCRATCH};

fn unsigned(sign: Sign) -> &'static str {
    if sign == Sign::Unsigned { "u" } else { "" }
}

fn mnemonic(op: LaneOp) -> Option<String> {
    Some(match op {
        LaneOp::Add => "add".into(),
        LaneOp::Sub => "sub".into(),
        LaneOp::Mul => "mul".into(),
        LaneOp::And => "and".into(),
        LaneOp::Or => "or".into(),
        LaneOp::Xor => "xor".into(),
        LaneOp::Min(sign) => format!("min{}", unsigned(sign)),
        LaneOp::Max(sign) => format!("max{}", unsigned(sign)),
        LaneOp::MulHigh => "mulhu".into(),
        LaneOp::MulHalves(_) => return None,
    })
}

impl Code<'_> {
    pub(super) fn step(&mut self, &Step { result, operation, .. }: &Step) -> Option<()> {
        let home = match operation {
            Operation::Constant(constant) => Home::Constant(constant),
            Operation::Parameter(index) => Home::Scalar(name(SPEC.own_convention.args[index])),
            Operation::LaneCount => Home::Scalar(self.lanes),
            Operation::RoundsLeft => Home::Scalar(ROUNDS),
            Operation::AddWide(sign, _, terms) => return self.add_wide(sign, result, terms),
            _ => {
                let to = self.result(result);
                return self.compute(operation, &to);
            }
        };
        self.homes.insert(result, home);
        Some(())
    }

    fn compute(&mut self, operation: Operation, to: &Arg) -> Option<()> {
        match operation {
            Operation::Rounds => self.numbers(self.plan.is_reversed, to),
            Operation::Copy(a) => {
                let (form, a) = self.operand(self.homes[&a], true);
                self.define(format!("vmv.v.{form}"), to, [a]);
            }
            Operation::Binary(LaneOp::Sub, a, b) => self.binary(["vsub", "vrsub"], a, b, to),
            Operation::Binary(op, a, b) => {
                self.binary([&format!("v{}", mnemonic(op)?); 2].map(String::as_str), a, b, to)
            }
            Operation::Shift(op, a, count) => {
                let a = self.vector(a);
                self.shift(op, a, count, to);
            }
            Operation::Abs(a) => {
                let (a, negated) = (self.vector(a), self.fresh(false));
                self.define("vneg.v", &negated, [a.clone()]);
                self.define("vmax.vv", to, [a, negated]);
            }
            Operation::Reverse(a) => {
                let (a, order) = (self.vector(a), self.fresh(false));
                self.numbers(true, &order);
                self.reads("vrgather.vv", [to.clone(), a, order]);
            }
            Operation::Equal(a, b) => self.binary(["vmseq"; 2], a, b, to),
            Operation::Greater(Sign::Signed, a, b) => self.binary(["vmsgt", "vmslt"], a, b, to),
            Operation::Greater(Sign::Unsigned, a, b) => self.binary(["vmsgtu", "vmsltu"], a, b, to),
            Operation::Both(a, b) => self.on_masks("vmand.mm", a, b, to),
            Operation::Either(a, b) => self.on_masks("vmor.mm", a, b, to),
            Operation::AndNot(a, b) => self.on_masks("vmandn.mm", a, b, to),
            Operation::Not(a) => self.on_masks("vmnand.mm", a, a, to),
            Operation::Select(mask, yes, no) => self.select(mask, yes, self.homes[&no], to),
            Operation::Keep(mask, yes) => self.select(mask, yes, Home::Constant(0), to),
            Operation::Across(op, _, a) => self.across(op, a, to)?,
            _ => self.access(operation, to)?,
        }
        Some(())
    }

    /// The letter for the form of a last operand, and that operand.
    fn operand(&mut self, home: Home, takes_immediate: bool) -> (char, Arg) {
        match home {
            Home::Constant(constant @ -16..16) if takes_immediate => ('i', constant.to_string().into()),
            _ => self.scalar(home).map_or_else(|| ('v', self.in_lanes(home)), |reg| ('x', reg.into())),
        }
    }

    /// The second mnemonic takes its operands the other way round.
    fn binary(&mut self, mnemonics: [&str; 2], a: Vector, b: Vector, to: &Arg) {
        let is_swapped = matches!(self.homes[&b], Home::Temp(_)) && self.scalar(self.homes[&a]).is_some();
        let (mnemonic, a, b) = if is_swapped { (mnemonics[1], b, a) } else { (mnemonics[0], a, b) };
        let takes_immediate = matches!(mnemonic, "vadd" | "vrsub" | "vand" | "vor" | "vxor" | "vmseq" | "vmsgt");
        let (a, (form, b)) = (self.vector(a), self.operand(self.homes[&b], takes_immediate));
        self.define(format!("{mnemonic}.v{form}"), to, [a, b]);
    }

    pub(super) fn shift(&mut self, op: BinOp, a: Arg, count: u32, to: &Arg) {
        let mnemonic = match op {
            BinOp::Shl => "vsll",
            BinOp::Shr => "vsrl",
            _ => "vsra",
        };
        let (form, count) = if count < 32 {
            ('i', count.to_string().into())
        } else {
            self.operand(Home::Constant(count.into()), false)
        };
        self.define(format!("{mnemonic}.v{form}"), to, [a, count]);
    }

    fn on_masks(&mut self, mnemonic: &str, a: Vector, b: Vector, to: &Arg) {
        let operands = [self.vector(a), self.vector(b)];
        self.define(mnemonic, to, operands);
    }

    fn select(&mut self, mask: Vector, yes: Vector, no: Home, to: &Arg) {
        let (no, (form, yes)) = (self.in_lanes(no), self.operand(self.homes[&yes], true));
        self.define(format!("vmerge.v{form}m"), to, [no, yes].into_iter().chain(self.under(Some(mask), "v0")));
    }

    /// The number of each lane, from the first or from the last.
    fn numbers(&mut self, is_reversed: bool, to: &Arg) {
        self.define("vid.v", to, []);
        if is_reversed {
            self.text(format!("addi\t{SCRATCH}, {}, -1", self.lanes));
            self.define("vrsub.vx", to, [to.clone(), SCRATCH.into()]);
        }
    }

    /// The lanes are summed into one of twice their size, and that is added to a scalar.
    fn add_wide(&mut self, sign: Sign, total: Vector, terms: Vector) -> Option<()> {
        if !self.sums.contains_key(&total) {
            let sum = name(self.spare()?);
            self.at_start(|this| this.text(format!("li\t{sum}, 0")));
            self.sums.insert(total, sum);
        }
        let (terms, zero, wide) = (self.vector(terms), self.in_lanes(Home::Constant(0)), self.fresh(true));
        self.reads(format!("vwredsum{}.vs", unsigned(sign)), [wide.clone(), terms, zero]);
        self.text(format!("vsetivli\tzero, 1, e{}, m1, ta, ma", 16 * self.plan.lane));
        self.reads("vmv.x.s", [SCRATCH.into(), wide]);
        let (sum, kind) = (self.sums[&total], self.kind(self.plan.lane));
        self.text(format!("add\t{sum}, {sum}, {SCRATCH}\n\tvsetvli\tzero, {}, {kind}", self.lanes));
        Some(())
    }

    fn across(&mut self, op: LaneOp, a: Vector, to: &Arg) -> Option<()> {
        let (all, kind) = (self.vector(a), self.kind(self.plan.lane));
        if let Some(&sum) = self.sums.get(&a) {
            self.text("vsetivli\tzero, 1, e64, m1, ta, ma");
            self.define("vmv.s.x", to, [sum.into()]);
            self.text(format!("vsetvli\tzero, {}, {kind}", self.lanes));
        } else if op == LaneOp::Mul {
            // No instruction multiplies the lanes, so they slide down one by one.
            let (product, left, rest) = (name(self.spare()?), name(self.spare()?), self.fresh(false));
            self.define("vmv.v.v", &rest, [all]);
            self.text(format!("li\t{product}, 1\n\tmv\t{left}, {}\n1:", self.lanes));
            self.reads("vmv.x.s", [SCRATCH.into(), rest.clone()]);
            self.reads("vslide1down.vx", [rest.clone(), rest, "zero".into()]);
            self.text(format!("mul\t{product}, {product}, {SCRATCH}\n\taddi\t{left}, {left}, -1\n\tbnez\t{left}, 1b"));
            self.define("vmv.v.x", to, [product.into()]);
        } else {
            let seed =
                if matches!(op, LaneOp::Add | LaneOp::Xor) { self.in_lanes(Home::Constant(0)) } else { all.clone() };
            let (one, name) = (self.fresh(false), if op == LaneOp::Add { "sum".into() } else { mnemonic(op)? });
            self.reads(format!("vred{name}.vs"), [one.clone(), all, seed]);
            self.reads("vrgather.vi", [to.clone(), one, "0".into()]);
        }
        Some(())
    }
}
