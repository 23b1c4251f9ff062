//! Gives each virtual register of a kernel one place for all its life.
//!
//! The passing values choose first, then what the main loop uses most of all that lasts. What gets no register lies in
//! memory, and is brought into one of a few that are set aside for that.

use std::ops::Range;

use smallvec::SmallVec;

use super::code::{Arg, Info, Line, Temp};
use crate::stages::print::{Printer, put};

/// No instruction reads more vectors than this, nor more masks.
const SET_ASIDE: usize = 3;
/// QEMU 7.2 takes this register, as the index of a gather, for no index at all.
const NO_INDEX: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// It is never mentioned.
    Nowhere,
    Register(usize),
    /// In the frame; a constant lies among the constants.
    Memory(i64),
}

pub(super) struct Places {
    places: Vec<Place>,
    bytes: i64,
    pub(super) frame: i64,
}

/// The numbers of the registers of a kind. Mask register zero means no mask.
fn numbers(is_mask: bool, bytes: i64) -> Range<usize> {
    if is_mask { 1..8 } else { 0..bytes as usize / 2 }
}

/// `hot` is the main loop, and `frame` the bytes of the frame that are taken.
pub(super) fn allocate(lines: &[Line], temps: &[Info], hot: Range<usize>, bytes: i64, frame: i64) -> Places {
    let (mut lives, mut uses) = (vec![None::<Range<usize>>; temps.len()], vec![0usize; temps.len()]);
    for (at, line) in lines.iter().enumerate() {
        for (index, temp) in line.args.iter().enumerate().filter_map(|(index, arg)| Some((index, arg.temp()?))) {
            // A result may take the register of an operand that ends there.
            let moment = 2 * at + usize::from(line.result == Some(index));
            let life = lives[temp].get_or_insert(moment..moment);
            *life = if temps[temp].lasts { 0..usize::MAX } else { life.start..life.end.max(moment + 1) };
            uses[temp] += usize::from(hot.contains(&at));
        }
    }
    let mut order: Vec<(Temp, Range<usize>)> =
        lives.into_iter().enumerate().filter_map(|(temp, it)| Some((temp, it?))).collect();
    order.sort_by_key(|(temp, life)| (temps[*temp].lasts, life.start, std::cmp::Reverse(uses[*temp])));

    let indices = lines.iter().flat_map(|line| &line.args).filter(|arg| matches!(arg, Arg::Indexed(..)));
    let indices: Vec<Temp> = indices.filter_map(Arg::temp).collect();
    let mut places = Places { places: vec![Place::Nowhere; temps.len()], bytes, frame };
    for is_mask in [false, true] {
        let own: Vec<_> = order.iter().filter(|(temp, _)| temps[*temp].is_mask == is_mask).cloned().collect();
        let all = numbers(is_mask, bytes);
        let choose = |lives, registers| choose(lives, registers, &indices);
        let chosen = Some(choose(&own, all.clone())).filter(|chosen| !chosen.contains(&None));
        for ((temp, _), register) in
            own.iter().zip(chosen.unwrap_or_else(|| choose(&own, all.start..all.end - SET_ASIDE)))
        {
            places.places[*temp] = register.map_or(Place::Memory(places.frame), Place::Register);
            places.frame += if register.is_some() || temps[*temp].source.is_some() {
                0
            } else if is_mask {
                8
            } else {
                bytes
            };
        }
    }
    places
}

fn choose(lives: &[(Temp, Range<usize>)], registers: Range<usize>, indices: &[Temp]) -> Vec<Option<usize>> {
    let mut free_from = [0; 32];
    let mut take = |temp: &Temp, life: &Range<usize>| {
        let mut allowed = registers.clone().filter(|&register| register != NO_INDEX || !indices.contains(temp));
        let register = allowed.find(|&register| free_from[register] <= life.start)?;
        free_from[register] = life.end;
        Some(register)
    };
    lives.iter().map(|(temp, life)| take(temp, life)).collect()
}

fn name(number: usize, bytes: i64) -> String {
    match bytes {
        0 => format!("%k{number}"),
        64 => format!("%zmm{number}"),
        32 => format!("%ymm{number}"),
        _ => format!("%xmm{number}"),
    }
}

impl Places {
    pub(super) fn load_constants(&self, out: &mut Printer, temps: &[Info]) {
        for (info, place) in temps.iter().zip(&self.places) {
            if let (Some((mnemonic, source)), &Place::Register(number)) = (&info.source, place) {
                put!(out, "{mnemonic}\t{source}, {}", name(number, self.bytes));
            }
        }
    }

    /// The instruction that moves a value from its place in memory, that place, and a register for it.
    fn transfer(&self, info: &Info, offset: i64, number: usize) -> (&'static str, String, String) {
        let in_frame = || (if info.is_mask { "kmovq" } else { "vmovups" }, format!("{offset}(%rsp)"));
        let (mnemonic, place) = info.source.clone().unwrap_or_else(in_frame);
        (mnemonic, place, name(number, if info.is_mask { 0 } else { self.bytes }))
    }

    pub(super) fn write(&self, out: &mut Printer, line: &Line, temps: &[Info]) {
        let mut borrowed: SmallVec<[(Temp, usize); 4]> = SmallVec::new();
        let (mut text, mut stores) = (String::new(), SmallVec::<[_; 2]>::new());
        for (index, arg) in line.args.iter().enumerate() {
            let mut number = |temp: Temp| {
                let Place::Memory(offset) = self.places[temp] else {
                    return if let Place::Register(number) = self.places[temp] { number } else { 0 };
                };
                let (info, is_result) = (&temps[temp], line.result == Some(index));
                let known = borrowed.iter().find(|it| it.0 == temp).map(|it| it.1);
                let taken = borrowed.iter().filter(|it| temps[it.0].is_mask == info.is_mask).count();
                let number = known.unwrap_or(numbers(info.is_mask, self.bytes).end - 1 - taken % SET_ASIDE);
                let (mnemonic, place, register) = self.transfer(info, offset, number);
                if known.is_none() && !is_result {
                    put!(out, "{mnemonic}\t{place}, {register}");
                }
                borrowed.extend(known.is_none().then_some((temp, number)));
                let last = || line.args.iter().rposition(|arg| matches!(arg, Arg::Reg(..)));
                let is_changed = is_result || line.changes_last && last() == Some(index);
                stores.extend(is_changed.then_some((mnemonic, register, place)));
                number
            };
            let separator = if index == 0 { "\t" } else { ", " };
            text += &match arg {
                &Arg::Reg(temp, bytes) => format!("{separator}{}", name(number(temp), bytes)),
                Arg::Text(words) => format!("{separator}{words}"),
                &Arg::Under(temp, zeroes) => {
                    format!("{{{}}}{}", name(number(temp), 0), if zeroes { "{z}" } else { "" })
                }
                Arg::Indexed(before, temp, after) => {
                    format!("{separator}{before}{}{after}", name(number(*temp), self.bytes))
                }
            };
        }
        if line.mnemonic.starts_with(".L") {
            out.unindented(format_args!("{}", line.mnemonic));
        } else {
            put!(out, "{}{text}", line.mnemonic);
        }
        stores.iter().for_each(|(mnemonic, register, place)| put!(out, "{mnemonic}\t{register}, {place}"));
    }
}
