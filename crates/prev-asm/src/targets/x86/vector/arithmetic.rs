//! The instructions for each operation on vectors. AVX2 lacks several for 8-byte lanes, which take a few in their place.

use prev_ir::BinOp;
use prev_ir::flow::lanes::{LaneOp, Operation, Sign, Step, Vector};

use super::super::text::{long, quad};
use super::code::{Arg, Code};
use crate::shared::mir::Reg;

/// The letter with which a vector instruction names lanes of this many bytes.
pub(super) fn suffix(bytes: i64) -> char {
    ['b', 'w', 'd', 'q'][bytes.ilog2() as usize]
}

fn sign_letter(sign: Sign) -> char {
    if sign == Sign::Signed { 's' } else { 'u' }
}

impl Code<'_> {
    pub(super) fn step(&mut self, &Step { result, operation, .. }: &Step) {
        let (lane, lanes, is_reversed) = (self.plan.lane, self.lanes(), self.plan.is_reversed);
        let constant = match operation {
            Operation::Constant(constant) => Some(self.constant(lane, |_| constant)),
            Operation::LaneCount => Some(self.constant(lane, |_| lanes)),
            Operation::Rounds => Some(self.constant(lane, |index| if is_reversed { lanes - 1 - index } else { index })),
            _ => None,
        };
        if let Some(constant) = constant {
            return self.alias(result, &constant);
        }
        let to = &self.result(result);
        match operation {
            Operation::Parameter(index) => self.broadcast(self.home_of_parameter(index), to),
            Operation::RoundsLeft => self.broadcast(self.home_of_parameter(0), to),
            Operation::Copy(a) => self.define("vmovaps", &[&self.vector(a)], to),
            Operation::Binary(op, a, b) => self.binary(op, lane, &self.vector(a), &self.vector(b), to),
            Operation::Shift(op, a, count) => self.shift(op, lane, &self.vector(a), count, to),
            Operation::Abs(a) => self.abs(&self.vector(a), to),
            Operation::Reverse(a) => self.reverse(&self.vector(a), to),
            Operation::Equal(a, b) => {
                self.define(format!("vpcmpeq{}", suffix(lane)), &[&self.vector(b), &self.vector(a)], to)
            }
            Operation::Greater(sign, a, b) => self.greater(sign, lane, &self.vector(a), &self.vector(b), to),
            Operation::Both(a, b) => self.on_masks("and", a, b, to),
            Operation::Either(a, b) => self.on_masks("or", a, b, to),
            Operation::AndNot(a, b) => self.on_masks("andn", b, a, to),
            Operation::Not(a) if self.is_wide() => {
                self.define(format!("knot{}", self.mask_suffix()), &[&self.vector(a)], to)
            }
            Operation::Not(a) => {
                let ones = self.constant(8, |_| -1);
                self.binary(LaneOp::Xor, lane, &self.vector(a), &ones, to);
            }
            Operation::Select(mask, yes, no) => {
                self.select(lane, &self.vector(mask), &self.vector(yes), &self.vector(no), to)
            }
            Operation::Keep(mask, yes) if self.is_wide() => {
                self.define_under(
                    format!("vmovdqu{}", 8 * lane),
                    &[&self.vector(yes)],
                    to,
                    self.under(Some(mask), true),
                );
            }
            Operation::Keep(mask, yes) => self.binary(LaneOp::And, lane, &self.vector(mask), &self.vector(yes), to),
            Operation::Load(stream) => self.load(stream, to),
            Operation::Store(stream, value) => self.store(stream, self.vector(value)),
            Operation::LoadApart(place) => self.load_apart(place, to),
            Operation::StoreApart(place, value) => self.store_apart(place, self.vector(value)),
            Operation::Gather(place) => self.gather(place, to),
            Operation::Scatter(place, value) => self.scatter(place, self.vector(value)),
            Operation::AddWide(sign, sums, terms) => self.add_wide(sign, &self.vector(sums), &self.vector(terms), to),
            Operation::Across(op, lane, a) => self.across(op, lane, self.vector(a), to),
            Operation::Constant(_) | Operation::LaneCount | Operation::Rounds => {}
        }
    }

    pub(super) fn under(&self, mask: Option<Vector>, zeroes: bool) -> Option<Arg> {
        Some(Arg::Under(self.vector(mask?).temp()?, zeroes))
    }

    pub(super) fn mask_suffix(&self) -> char {
        suffix(self.lanes() / 8)
    }

    /// How many bits [`bits_of`](Self::bits_of) gives for each lane.
    pub(super) fn bits_for_lane(&self) -> i64 {
        if self.is_wide() { 1 } else { self.plan.lane }
    }

    pub(super) fn bits_of(&mut self, mask: Vector, to: Reg) {
        let (mnemonic, to) = if self.is_wide() { ("kmovq", quad(to)) } else { ("vpmovmskb", long(to)) };
        self.uses(mnemonic, [self.vector(mask), Arg::text(to)]);
    }

    fn broadcast(&mut self, word: String, to: &Arg) {
        let low = self.fresh().xmm();
        self.define("vmovq", &[&Arg::Text(word)], &low);
        self.define(format!("vpbroadcast{}", suffix(self.plan.lane)), &[&low], to);
    }

    fn on_masks(&mut self, name: &str, a: Vector, b: Vector, to: &Arg) {
        let mnemonic = if self.is_wide() { format!("k{name}{}", self.mask_suffix()) } else { format!("vp{name}") };
        self.define(mnemonic, &[&self.vector(b), &self.vector(a)], to);
    }

    fn binary_value(&mut self, op: LaneOp, lane: i64, a: &Arg, b: &Arg) -> Arg {
        let result = self.fresh();
        self.binary(op, lane, a, b, &result);
        result
    }

    fn shifted(&mut self, op: BinOp, a: &Arg, count: u32) -> Arg {
        let result = self.fresh();
        self.shift(op, 8, a, count, &result);
        result
    }

    pub(super) fn binary(&mut self, op: LaneOp, lane: i64, a: &Arg, b: &Arg, to: &Arg) {
        const HALVES: LaneOp = LaneOp::MulHalves(Sign::Unsigned);
        let (size, whole, is_lacking) =
            (suffix(lane), if self.is_wide() { "q" } else { "" }, lane == 8 && !self.is_wide());
        let mnemonic = match op {
            LaneOp::Add => format!("vpadd{size}"),
            LaneOp::Sub => format!("vpsub{size}"),
            LaneOp::And => format!("vpand{whole}"),
            LaneOp::Or => format!("vpor{whole}"),
            LaneOp::Xor => format!("vpxor{whole}"),
            LaneOp::MulHalves(sign) => if sign == Sign::Signed { "vpmuldq" } else { "vpmuludq" }.into(),
            LaneOp::Mul if is_lacking => {
                let (a_high, b_high) = (self.shifted(BinOp::Shr, a, 32), self.shifted(BinOp::Shr, b, 32));
                let [first, second, low] =
                    [(&a_high, b), (a, &b_high), (a, b)].map(|(a, b)| self.binary_value(HALVES, 8, a, b));
                let middle = self.binary_value(LaneOp::Add, 8, &first, &second);
                let middle = self.shifted(BinOp::Shl, &middle, 32);
                return self.binary(LaneOp::Add, 8, &low, &middle, to);
            }
            LaneOp::Mul => format!("vpmull{size}"),
            LaneOp::MulHigh if lane == 2 => "vpmulhuw".into(),
            LaneOp::MulHigh => {
                let (a_odd, b_odd) = (self.shifted(BinOp::Shr, a, 32), self.shifted(BinOp::Shr, b, 32));
                let (even, odd) = (self.binary_value(HALVES, 8, a, b), self.binary_value(HALVES, 8, &a_odd, &b_odd));
                let (even, upper) = (self.shifted(BinOp::Shr, &even, 32), self.constant(8, |_| -1 << 32));
                let odd = self.binary_value(LaneOp::And, 8, &odd, &upper);
                return self.binary(LaneOp::Or, 8, &even, &odd, to);
            }
            LaneOp::Min(sign) | LaneOp::Max(sign) if is_lacking => {
                let is_greater = self.fresh();
                self.greater(sign, 8, a, b, &is_greater);
                let (yes, no) = if op == LaneOp::Max(sign) { (a, b) } else { (b, a) };
                return self.select(8, &is_greater, yes, no, to);
            }
            LaneOp::Min(sign) => format!("vpmin{}{size}", sign_letter(sign)),
            LaneOp::Max(sign) => format!("vpmax{}{size}", sign_letter(sign)),
        };
        self.define(mnemonic, &[b, a], to);
    }

    /// Gives `finish` the lanes with the bits of the negative ones inverted, and all ones for those.
    fn by_sign(&mut self, a: &Arg, finish: impl FnOnce(&mut Self, Arg, Arg)) {
        let zero = self.constant(8, |_| 0);
        let sign = self.compute("vpcmpgtq", &[a, &zero]);
        let flipped = self.binary_value(LaneOp::Xor, 8, a, &sign);
        finish(self, flipped, sign);
    }

    fn shift(&mut self, op: BinOp, lane: i64, a: &Arg, count: u32, to: &Arg) {
        let name = match op {
            BinOp::Sar if lane == 8 && !self.is_wide() => {
                return self.by_sign(a, |this, flipped, sign| {
                    let shifted = this.shifted(BinOp::Shr, &flipped, count);
                    this.binary(LaneOp::Xor, 8, &shifted, &sign, to);
                });
            }
            BinOp::Sar => "vpsra",
            BinOp::Shr => "vpsrl",
            _ => "vpsll",
        };
        self.define(format!("{name}{}", suffix(lane)), &[&Arg::number(count.into()), a], to);
    }

    fn abs(&mut self, a: &Arg, to: &Arg) {
        if self.plan.lane == 8 && !self.is_wide() {
            return self.by_sign(a, |this, flipped, sign| this.binary(LaneOp::Sub, 8, &flipped, &sign, to));
        }
        self.define(format!("vpabs{}", suffix(self.plan.lane)), &[a], to);
    }

    fn greater(&mut self, sign: Sign, lane: i64, a: &Arg, b: &Arg, to: &Arg) {
        let size = suffix(lane);
        match sign {
            Sign::Signed => self.define(format!("vpcmpgt{size}"), &[b, a], to),
            Sign::Unsigned if self.is_wide() => self.define(format!("vpcmpnleu{size}"), &[b, a], to),
            Sign::Unsigned => {
                let top = self.constant(lane, |_| 1 << (8 * lane - 1));
                let [a, b] = [a, b].map(|operand| self.binary_value(LaneOp::Xor, lane, operand, &top));
                self.greater(Sign::Signed, lane, &a, &b, to);
            }
        }
    }

    pub(super) fn select(&mut self, lane: i64, mask: &Arg, yes: &Arg, no: &Arg, to: &Arg) {
        if self.is_wide() {
            let under = mask.temp().map(|mask| Arg::Under(mask, false));
            self.define_under(format!("vpblendm{}", suffix(lane)), &[yes, no], to, under);
        } else {
            self.define("vpblendvb", &[mask, yes, no], to);
        }
    }

    fn reverse(&mut self, a: &Arg, to: &Arg) {
        let lane = self.plan.lane;
        let order = self.constant(1, |byte| 16 - lane - byte % 16 / lane * lane + byte % lane);
        let within = self.compute("vpshufb", &[&order, a]);
        if self.is_wide() {
            self.define("vshufi64x2", &[&Arg::number(0x1b), &within, &within], to);
        } else {
            self.define("vpermq", &[&Arg::number(0x4e), &within], to);
        }
    }

    fn add_wide(&mut self, sign: Sign, sums: &Arg, terms: &Arg, to: &Arg) {
        let wide = if self.plan.lane == 1 {
            let zero = self.constant(8, |_| 0);
            self.compute("vpsadbw", &[&zero, terms])
        } else {
            let mut words = terms.clone();
            if self.plan.lane == 2 {
                let ones = self.constant(2, |_| 1);
                words = self.compute("vpmaddwd", &[&ones, terms]);
            }
            let (one, odd) = (self.constant(8, |_| 1), self.shifted(BinOp::Shr, &words, 32));
            let even = self.binary_value(LaneOp::MulHalves(sign), 8, &words, &one);
            let odd =
                if sign == Sign::Signed { self.binary_value(LaneOp::MulHalves(sign), 8, &odd, &one) } else { odd };
            self.binary_value(LaneOp::Add, 8, &even, &odd)
        };
        self.binary(LaneOp::Add, 8, sums, &wide, to);
    }

    /// Combines each lane with one half as far away, again and again.
    fn across(&mut self, op: LaneOp, lane: i64, mut all: Arg, to: &Arg) {
        for distance in [32, 16, 8, 4, 2, 1]
            .into_iter()
            .filter(|distance| (lane..self.bytes).contains(distance))
            .collect::<Vec<_>>()
        {
            let other = match distance {
                32 => self.compute("vshufi64x2", &[&Arg::number(0x4e), &all, &all]),
                16 if self.is_wide() => self.compute("vshufi64x2", &[&Arg::number(0xb1), &all, &all]),
                16 => self.compute("vpermq", &[&Arg::number(0x4e), &all]),
                _ => self.compute("vpalignr", &[&Arg::number(distance), &all, &all]),
            };
            let both = if distance == lane { to.clone() } else { self.fresh() };
            self.binary(op, lane, &all, &other, &both);
            all = both;
        }
    }
}
