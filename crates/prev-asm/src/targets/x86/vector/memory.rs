//! Vector loads and stores.
//!
//! AVX-512 leaves out any lanes by a mask. AVX2's `vpmaskmov` may fault on such a lane, so in memory with slack it
//! loads the whole vector and writes back what it must not change. That takes one lane that is really there. In other
//! memory it goes lane by lane.

use prev_ir::flow::Width;
use prev_ir::flow::lanes::Stream;

use super::super::RAX;
use super::super::text::quad;
use super::arithmetic::suffix;
use super::code::{Arg, Code};
use super::elements::copy;

impl Code<'_> {
    fn place(&mut self, stream: Stream) -> String {
        let size = stream.width.bytes();
        let (index, first) = match self.back.filter(|_| stream.descends) {
            Some(back) => (back, 1 - self.lanes() - self.ahead),
            None => (RAX, self.ahead),
        };
        let (offset, base) = (i64::from(stream.offset) + first * size, self.parameter(stream.base));
        format!("{offset}({},{},{size})", quad(base), quad(index))
    }

    pub(super) fn has_slack(&self) -> bool {
        self.function.kernel.is_some_and(|kernel| kernel.has_slack)
    }

    /// Skips what `access` writes if no lane takes part.
    fn if_any(&mut self, stream: Stream, access: impl FnOnce(&mut Self)) {
        let Some(mask) = stream.mask.filter(|_| !stream.is_sure).map(|mask| self.vector(mask)) else {
            return access(self);
        };
        let skip = self.label("none");
        self.uses("vptest", [mask.clone(), mask]);
        self.text(format!("je\t{skip}"));
        access(self);
        self.text(format!("{skip}:"));
    }

    pub(super) fn load(&mut self, stream: Stream, to: &Arg) {
        let address = self.place(stream);
        let place = Arg::text(&address);
        match stream.mask {
            mask if self.is_wide() => self.extend(stream.width, &place, to, self.under(mask, true)),
            Some(_) if !self.has_slack() => {
                let word = self.helpers()[1];
                let load = |at| copy(Width::Cell, &format!("{}+{address}", 8 * at), word, &format!("{}(%rsp)", 8 * at));
                self.for_each_lane(stream.mask, load);
                self.define("vmovups", &[&Arg::text("(%rsp)")], to);
            }
            _ => self.if_any(stream, |this| this.extend(stream.width, &place, to, None)),
        }
    }

    fn move_of_lanes(&self) -> String {
        if self.is_wide() { format!("vmovdqu{}", 8 * self.plan.lane) } else { "vmovdqu".into() }
    }

    fn extend(&mut self, width: Width, place: &Arg, to: &Arg, mask: Option<Arg>) {
        let (from, lane, sign) =
            (suffix(width.bytes()), suffix(self.plan.lane), if width.is_signed() { 's' } else { 'z' });
        let mnemonic = if from == lane { self.move_of_lanes() } else { format!("vpmov{sign}x{from}{lane}") };
        self.define_under(mnemonic, &[place], to, mask);
    }

    pub(super) fn store(&mut self, stream: Stream, value: Arg) {
        let address = self.place(stream);
        let (place, lane, size) = (Arg::text(&address), self.plan.lane, stream.width.bytes());
        match stream.mask {
            mask if self.is_wide() => {
                let mnemonic =
                    if size == lane { self.move_of_lanes() } else { format!("vpmov{}{}", suffix(lane), suffix(size)) };
                self.uses(mnemonic, [value, place].into_iter().chain(self.under(mask, false)));
            }
            None => self.truncate(size, value, place),
            Some(_) if !self.has_slack() => {
                let word = self.helpers()[1];
                self.uses("vmovups", [value, Arg::text("(%rsp)")]);
                let store =
                    |at| copy(Width::Cell, &format!("{}(%rsp)", 8 * at), word, &format!("{}+{address}", 8 * at));
                self.for_each_lane(stream.mask, store);
            }
            Some(mask) => self.if_any(stream, |this| {
                let (old, both) = (this.fresh(), this.fresh());
                this.extend(stream.width, &place, &old, None);
                this.select(lane, &this.vector(mask), &value, &old, &both);
                this.truncate(size, both, place);
            }),
        }
    }

    /// Stores the low bytes of each lane with AVX2: those of each half move to its start, and the halves are joined.
    fn truncate(&mut self, size: i64, value: Arg, place: Arg) {
        let lane = self.plan.lane;
        if size == lane {
            return self.uses("vmovdqu", [value, place]);
        }
        let order = self.constant(1, |byte| (byte % 16 / size * lane + byte % size) % 16);
        let (packed, upper, joined) =
            (self.compute("vpshufb", &[&order, &value]), self.fresh().xmm(), self.fresh().xmm());
        self.define("vextracti128", &[&Arg::number(1), &packed], &upper);
        let (join, store) = match 16 / lane * size {
            2 => ("vpunpcklwd", "vmovd"),
            4 => ("vpunpckldq", "vmovq"),
            _ => ("vpunpcklqdq", "vmovdqu"),
        };
        self.define(join, &[&upper, &packed.xmm()], &joined);
        self.uses(store, [joined, place]);
    }
}
