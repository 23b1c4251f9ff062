//! Records of two, four or eight lanes: loaded whole and dealt out into a vector for each component, and the reverse.

use prev_ir::flow::lanes::{Apart, Operation, Step};

use super::arithmetic::suffix;
use super::code::{Arg, Code};

/// Steps that access components of the same records, with nothing between them that could tell their order.
pub(super) struct Group {
    /// The access that has the lowest address.
    first: Apart,
    /// The place of each step, and the number of its component.
    pub(super) members: Vec<(usize, usize)>,
}

impl Code<'_> {
    /// The group that starts with this step, if it is worth being one.
    pub(super) fn group(&self, steps: &[Step], start: usize) -> Option<Group> {
        let apart = |step: &Step| match step.operation {
            Operation::LoadApart(place) => Some((place, false)),
            Operation::StoreApart(place, _) => Some((place, true)),
            _ => None,
        };
        let ((leader, stores), lane) = (apart(&steps[start])?, self.plan.lane as i32);
        let is_member = |step: &Step| {
            apart(step).is_some_and(|(it, writes)| {
                (it.base, it.pitch, it.mask, writes) == (leader.base, leader.pitch, None, stores)
                    && (it.offset - leader.offset) % lane == 0
            })
        };
        let is_in_the_way = |step: &Step| match step.operation {
            Operation::Store(..) | Operation::StoreApart(..) | Operation::Scatter(..) => true,
            Operation::Load(_) | Operation::LoadApart(_) | Operation::Gather(_) => stores,
            _ => false,
        };
        let run = (start..steps.len()).take_while(|&at| is_member(&steps[at]) || !is_in_the_way(&steps[at]));
        let places: Vec<(usize, Apart)> =
            run.filter(|&at| is_member(&steps[at])).filter_map(|at| Some((at, apart(&steps[at])?.0))).collect();
        let first = places.iter().map(|it| it.1).min_by_key(|it| it.offset).filter(|_| is_member(&steps[start]))?;
        let members: Vec<(usize, usize)> =
            places.iter().map(|(at, it)| (*at, ((it.offset - first.offset) / lane) as usize)).collect();
        let size = [2, 4, 8]
            .into_iter()
            .find(|&size| size as i32 * lane == first.pitch && members.iter().all(|it| it.1 < size))?;
        let is_whole = (0..size).all(|component| members.iter().any(|it| it.1 == component))
            && places.iter().all(|it| it.1.width.bytes() == self.plan.lane);
        let suits = if stores {
            is_whole && members.len() == size
        } else {
            is_whole || self.has_slack() && size <= 4 * members.len()
        };
        (suits && !self.plan.is_reversed).then_some(Group { first, members })
    }

    /// The place of each vector that the records at hand fill.
    fn rows(&mut self, first: Apart) -> Vec<Arg> {
        let (element, size) = (self.elements(first), i64::from(first.pitch) / self.plan.lane);
        (0..size).map(|row| Arg::Text(format!("{}+{}", row * self.bytes, element(0)))).collect()
    }

    pub(super) fn load_records(&mut self, steps: &[Step], group: &Group) {
        let rows: Vec<Arg> = self.rows(group.first).iter().map(|place| self.compute("vmovups", &[place])).collect();
        self.deal(&rows, &group.members, steps);
    }

    fn deal(&mut self, rows: &[Arg], members: &[(usize, usize)], steps: &[Step]) {
        if let [only] = rows {
            return members.iter().for_each(|&(at, _)| self.alias(steps[at].result, only));
        }
        for side in 0..2 {
            let own: Vec<(usize, usize)> =
                members.iter().filter(|it| it.1 % 2 == side).map(|&(at, component)| (at, component / 2)).collect();
            if !own.is_empty() {
                let half: Vec<Arg> = rows.chunks(2).map(|pair| self.unzip(&pair[0], &pair[1], side)).collect();
                self.deal(&half, &own, steps);
            }
        }
    }

    pub(super) fn store_records(&mut self, steps: &[Step], group: &Group) {
        let mut members = group.members.clone();
        members.sort_by_key(|member| member.1);
        let value = |&(at, _): &(usize, usize)| {
            if let Operation::StoreApart(_, value) = steps[at].operation { Some(self.vector(value)) } else { None }
        };
        let components: Vec<Arg> = members.iter().filter_map(value).collect();
        for (row, place) in self.weave(&components).into_iter().zip(self.rows(group.first)) {
            self.uses("vmovups", [row, place]);
        }
    }

    fn weave(&mut self, components: &[Arg]) -> Vec<Arg> {
        if components.len() == 1 {
            return components.to_vec();
        }
        let [even, odd] =
            [0, 1].map(|side| self.weave(&components.iter().skip(side).step_by(2).cloned().collect::<Vec<_>>()));
        even.iter().zip(&odd).flat_map(|(a, b)| self.zip(a, b)).collect()
    }

    /// Every second lane of `a` and then of `b`, from lane `side` on.
    fn unzip(&mut self, a: &Arg, b: &Arg, side: usize) -> Arg {
        if self.is_wide() {
            return self.permute(a, b, |lane| 2 * lane + side as i64);
        }
        let pattern = Arg::number(if self.plan.lane == 8 { [0x44, 0xee] } else { [0x88, 0xdd] }[side]);
        let within_halves = self.compute("vshufps", &[&pattern, b, a]);
        self.compute("vpermq", &[&Arg::number(0xd8), &within_halves])
    }

    /// The lanes of `a` and `b` in turn.
    fn zip(&mut self, a: &Arg, b: &Arg) -> [Arg; 2] {
        let lanes = self.lanes();
        if self.is_wide() {
            return [0, lanes / 2].map(|first| self.permute(a, b, |lane| first + lane / 2 + lane % 2 * lanes));
        }
        let [a, b] = [a, b].map(|vector| self.compute("vpermq", &[&Arg::number(0xd8), vector]));
        let size = if self.plan.lane == 8 { "qdq" } else { "dq" };
        ['l', 'h'].map(|half| self.compute(format!("vpunpck{half}{size}"), &[&b, &a]))
    }

    /// Each lane from the place in `a`, and then `b`, that `source` names.
    fn permute(&mut self, a: &Arg, b: &Arg, source: impl Fn(i64) -> i64) -> Arg {
        let sources = self.constant(self.plan.lane, source);
        let result = self.compute("vmovaps", &[&sources]);
        self.changes(format!("vpermi2{}", suffix(self.plan.lane)), [b.clone(), a.clone(), result.clone()]);
        result
    }
}
