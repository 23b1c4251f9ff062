//! Gives each temp of a kernel one place for all its life, by a linear scan.
//!
//! If registers run short it starts again: the short-lived temps choose first, then those that the loops use most. What
//! gets no register lies in the frame, and is brought into one of a few that are set aside for that.

use std::cmp::Reverse;
use std::ops::Range;

use super::buffer::{Buffer, Line};

/// No instruction reads more temps of one class than this.
const SET_ASIDE: usize = 3;
/// The bytes of a temp in the frame.
const SLOT: i64 = 64;

/// The registers that a temp may get.
#[derive(Clone, Copy)]
pub(crate) struct Class {
    /// A bit for each.
    pub(crate) registers: u64,
    /// So many in a row make a group, whose first is a multiple of that.
    pub(crate) group: u32,
}

impl Class {
    /// Groups are taken from the top, so that single registers do not break them up.
    fn choices(self) -> Vec<u32> {
        let mut choices: Vec<u32> =
            (0..64).filter(|at| self.registers >> at & 1 == 1 && at % self.group == 0).collect();
        if self.group > 1 {
            choices.reverse();
        }
        choices
    }
}

/// Gives the instructions that load a register from an offset in the frame, and that store it there.
pub(crate) type Spill = fn(u32, i64) -> [String; 2];

#[derive(Clone, Default)]
struct Life {
    /// A line has two moments: it reads in the first, and may write in the second.
    moments: Range<usize>,
    enters_loop: bool,
    /// Its mentions, weighted by the depth of loops.
    weight: usize,
}

/// Gives the lines with real registers, and adds any spills to the frame.
pub(super) fn allocate(
    buffer: Buffer,
    frame_bytes: &mut i64,
    name: fn(u32, bool) -> String,
    spill: Option<Spill>,
) -> Option<Vec<Line>> {
    let lives = lives(&buffer);
    let Buffer { classes, mut lines, .. } = buffer;
    let mut order: Vec<usize> = (0..lives.len()).collect();
    order.sort_by_key(|&temp| lives[temp].moments.start);
    let mut registers = choose(&order, &lives, &classes, 0);
    if registers.contains(&None) {
        spill?;
        order.sort_by_key(|&temp| lives[temp].enters_loop.then_some(Reverse(lives[temp].weight)));
        registers = choose(&order, &lives, &classes, SET_ASIDE);
    }
    let mut offsets = Vec::new();
    for register in &registers {
        offsets.push(*frame_bytes);
        *frame_bytes += if register.is_none() { SLOT } else { 0 };
    }

    for line in &mut lines {
        let Line::Text { text, result, reads_first, .. } = line else { continue };
        let mut borrowed: Vec<(usize, u32)> = Vec::new();
        let (mut before, mut after) = (String::new(), String::new());
        for temp in mentions(text).filter(|&temp| registers[temp].is_none()) {
            if borrowed.iter().any(|it| it.0 == temp) {
                continue;
            }
            // A fourth is the result, which may share with an operand.
            let choices = classes[temp].choices();
            let aside = &choices[choices.len() - SET_ASIDE..];
            let register = aside[borrowed.iter().filter(|it| aside.contains(&it.1)).count() % SET_ASIDE];
            borrowed.push((temp, register));
            let [load, store] = spill?(register, offsets[temp]);
            let is_result = result.is_some_and(|result| result.0 == temp);
            if !(is_result && *reads_first) || mentions(text).filter(|&it| it == temp).count() > 1 {
                before += &format!("{load}\n");
            }
            if is_result {
                after = format!("\n{store}");
            }
        }
        for (plain, temp) in pieces(text) {
            before += plain;
            if let Some((temp, is_low)) = temp {
                let register = registers[temp].or_else(|| borrowed.iter().find(|it| it.0 == temp).map(|it| it.1));
                before += &name(register.expect("each temp has a register by now"), is_low);
            }
        }
        *text = before + &after;
    }
    Some(lines)
}

/// Splits text at its placeholders. Each has its temp, and whether it means the low part.
fn pieces(text: &str) -> impl Iterator<Item = (&str, Option<(usize, bool)>)> {
    text.split('>').map(|piece| {
        let Some((plain, number)) = piece.split_once('<') else { return (piece, None) };
        let temp = number.trim_start_matches('#').parse().expect("a placeholder is a number");
        (plain, Some((temp, number.starts_with('#'))))
    })
}

fn mentions(text: &str) -> impl Iterator<Item = usize> {
    pieces(text).filter_map(|(_, temp)| Some(temp?.0))
}

fn lives(buffer: &Buffer) -> Vec<Life> {
    let mut lives = vec![Life::default(); buffer.classes.len()];
    let (mut open_loops, mut starts) = (Vec::new(), Vec::new());
    for (at, line) in buffer.lines.iter().enumerate() {
        match line {
            Line::Text { text, result, reads_first, .. } => {
                for temp in mentions(text) {
                    let life = &mut lives[temp];
                    let moment = 2 * at + usize::from(*reads_first && result.is_some_and(|it| it.0 == temp));
                    life.moments = if life.moments.is_empty() { moment } else { life.moments.start }..moment + 1;
                    life.weight += 1 << (3 * open_loops.len().min(8));
                }
            }
            Line::LoopStart => open_loops.push(2 * at),
            // The next iteration needs whatever comes into the loop from outside.
            Line::LoopEnd => {
                let start = open_loops.pop().expect("a loop ends after it starts");
                starts.push(start);
                for life in lives.iter_mut().filter(|life| life.moments.contains(&start)) {
                    life.moments.end = 2 * at;
                }
            }
            Line::Scalar(_) => {}
        }
    }
    for life in &mut lives {
        life.enters_loop = starts.iter().any(|start| life.moments.contains(start));
    }
    lives
}

/// Gives each temp in turn the first register that is free for its life. The last few choices are left alone.
fn choose(order: &[usize], lives: &[Life], classes: &[Class], set_aside: usize) -> Vec<Option<u32>> {
    let mut taken: Vec<Vec<&Range<usize>>> = vec![Vec::new(); 64];
    let mut registers = vec![None; lives.len()];
    for &temp in order {
        let life = &lives[temp].moments;
        let group = |first: u32| first as usize..(first + classes[temp].group) as usize;
        let is_apart = |other: &&Range<usize>| other.end <= life.start || life.end <= other.start;
        let choices = classes[temp].choices();
        let mut choices = choices[..choices.len() - set_aside].iter().copied();
        registers[temp] = choices.find(|&first| taken[group(first)].iter().flatten().rev().all(is_apart));
        if let Some(first) = registers[temp] {
            taken[group(first)].iter_mut().for_each(|others| others.push(life));
        }
    }
    registers
}
