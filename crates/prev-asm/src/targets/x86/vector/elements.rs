//! Accesses whose elements do not lie side by side. Only a gather has an instruction that is worth using.

use prev_ir::flow::Width;
use prev_ir::flow::lanes::{Apart, Scattered, Vector};

use super::super::text::{letter, part, quad};
use super::arithmetic::suffix;
use super::code::{Arg, BOUNCE, Code};
use crate::shared::mir::Reg;

impl Code<'_> {
    pub(super) fn gather(&mut self, place: Scattered, to: &Arg) {
        let Some(index) = self.vector(place.index).temp() else { return };
        let before = format!("{}({},", place.offset, quad(self.parameter(place.base)));
        let address = Arg::Indexed(before, index, format!(",{})", place.scale));
        // The instruction clears its mask, and waits for the old contents of its result.
        let (mask, zero) = (self.fresh_mask(), self.constant(8, |_| 0));
        match place.mask {
            Some(given) => self.define(if self.is_wide() { "kmovq" } else { "vmovaps" }, &[&self.vector(given)], &mask),
            None => self.define(format!("vpcmpeq{}", suffix(self.plan.lane)), &[&zero, &zero], &mask),
        }
        self.define("vmovaps", &[&zero], to);
        let mnemonic = format!("vpgather{0}{0}", suffix(self.plan.lane));
        match mask.temp().filter(|_| self.is_wide()) {
            Some(mask) => self.changes(mnemonic, [address, to.clone(), Arg::Under(mask, false)]),
            None => self.changes(mnemonic, [mask, address, to.clone()]),
        }
    }

    pub(super) fn scatter(&mut self, place: Scattered, value: Arg) {
        let [index, word, _] = self.helpers();
        let target = format!("{}({},{},{})", place.offset, quad(self.parameter(place.base)), quad(index), place.scale);
        self.uses("vmovups", [self.vector(place.index), Arg::text(format!("{}(%rsp)", BOUNCE / 2))]);
        self.uses("vmovups", [value, Arg::text("(%rsp)")]);
        self.for_each_lane(place.mask, |at| {
            let fetch = format!("movq\t{}(%rsp), {}", BOUNCE / 2 + 8 * at, quad(index));
            format!("{fetch}\n\t{}", copy(place.width, &format!("{}(%rsp)", 8 * at), word, &target))
        });
    }

    pub(super) fn load_apart(&mut self, place: Apart, to: &Arg) {
        let (element, lane, [_, word, _]) = (self.elements(place), self.plan.lane, self.helpers());
        if place.mask.is_some() {
            self.for_each_lane(place.mask, |at| copy(place.width, &element(at), word, &format!("{}(%rsp)", lane * at)));
            return self.define("vmovups", &[&Arg::text("(%rsp)")], to);
        }
        let (size, each) = (suffix(lane), 16 / lane);
        let mut parts: Vec<Arg> = Vec::new();
        for first in (0..self.lanes()).step_by(each as usize) {
            let mut part = self.fresh().xmm();
            self.define(format!("vmov{size}"), &[&Arg::Text(element(first))], &part);
            for at in 1..each {
                let before = std::mem::replace(&mut part, self.fresh().xmm());
                self.define(
                    format!("vpinsr{size}"),
                    &[&Arg::number(at), &Arg::Text(element(first + at)), &before],
                    &part,
                );
            }
            parts.push(part);
        }
        let one = Arg::number(1);
        if let [a, b, c, d] = &parts[..] {
            let halves = [(a, b), (c, d)].map(|(low, high)| {
                let half = self.fresh().sized(32);
                self.define("vinserti32x4", &[&one, high, &low.clone().sized(32)], &half);
                half
            });
            self.define("vinserti64x4", &[&one, &halves[1], &halves[0].clone().sized(64)], to);
        } else {
            self.define("vinserti128", &[&one, &parts[1], &parts[0].clone().sized(32)], to);
        }
    }

    pub(super) fn store_apart(&mut self, place: Apart, value: Arg) {
        let (element, lane, [_, word, _]) = (self.elements(place), self.plan.lane, self.helpers());
        if place.mask.is_some() {
            self.uses("vmovups", [value, Arg::text("(%rsp)")]);
            return self.for_each_lane(place.mask, |at| {
                copy(place.width, &format!("{}(%rsp)", lane * at), word, &element(at))
            });
        }
        let (size, each) = (place.width.bytes(), 16 / lane);
        for number in 0..self.bytes / 16 {
            let part = if number == 0 { value.clone().xmm() } else { self.fresh().xmm() };
            if number > 0 {
                self.define(
                    if self.is_wide() { "vextracti32x4" } else { "vextracti128" },
                    &[&Arg::number(number), &value],
                    &part,
                );
            }
            for at in 0..each {
                let operands = [part.clone(), Arg::Text(element(number * each + at))];
                match (size, at) {
                    (4 | 8, 0) => self.uses(format!("vmov{}", suffix(size)), operands),
                    (8, _) => self.uses("vmovhps", operands),
                    _ => self.uses(
                        format!("vpextr{}", suffix(size)),
                        [Arg::number(at * lane / size)].into_iter().chain(operands),
                    ),
                }
            }
        }
    }

    /// The address of each lane's element.
    pub(super) fn elements(&mut self, place: Apart) -> impl Fn(i64) -> String + use<> {
        let (way, base) = (quad(self.helpers()[0]), quad(self.parameter(place.base)));
        self.text(format!("imulq\t${}, %rax, {way}\n\taddq\t{base}, {way}", place.pitch));
        let (ahead, last, is_reversed) = (self.ahead, self.lanes() - 1, self.plan.is_reversed);
        move |at| {
            let round = ahead + if is_reversed { last - at } else { at };
            format!("{}({way})", i64::from(place.offset) + round * i64::from(place.pitch))
        }
    }

    /// Registers for an address, a word and the bits of a mask. Asking for them reserves [`BOUNCE`] too.
    pub(super) fn helpers(&mut self) -> [Reg; 3] {
        let helpers = self.bounce.unwrap_or_else(|| [(); 3].map(|()| self.spare_register()));
        *self.bounce.insert(helpers)
    }

    pub(super) fn for_each_lane(&mut self, mask: Option<Vector>, text_of: impl Fn(i64) -> String) {
        let bits = self.helpers()[2];
        mask.into_iter().for_each(|mask| self.bits_of(mask, bits));
        for at in 0..self.lanes() {
            match mask.map(|_| self.label("skip")) {
                Some(skip) => {
                    self.text(format!(
                        "testq\t${}, {}\n\tje\t{skip}\n\t{}",
                        1 << (at * self.bits_for_lane()),
                        quad(bits),
                        text_of(at)
                    ));
                    self.text(format!("{skip}:"));
                }
                None => self.text(text_of(at)),
            }
        }
    }
}

pub(super) fn copy(width: Width, from: &str, by: Reg, to: &str) -> String {
    format!("mov{0}\t{from}, {1}\n\tmov{0}\t{1}, {to}", letter(width), part(by, width))
}
