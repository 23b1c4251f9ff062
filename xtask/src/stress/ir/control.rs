//! Branches, switches, lets and loops of any type, each under the assumption that holds in it.

use prev_testgen::generator::only;

use super::types::{Cell, Type};
use super::{Author, Make};

impl Author<'_> {
    pub(super) fn control(&mut self, ty: &Type, depth: u32) -> String {
        let make = self.dice.weighted::<Make<&Type>>(&[
            (5, Self::branch),
            (3, Self::switch),
            (3, Self::let_in),
            (only(self.budget.rounds < 40, 5), Self::do_while),
            (5, Self::call),
            (3, |this, ty, depth| this.steps(ty, depth, 3)),
        ]);
        make(self, ty, depth)
    }

    fn branch(&mut self, ty: &Type, depth: u32) -> String {
        let (label, condition) = (self.dice.name("#"), self.cell(Cell::Bool, depth + 1));
        let [yes, no] = [true, false].map(|way| format!("(Assume (InIf {way} {label}) {})", self.expr(ty, depth)));
        format!("(If {label}={condition}\n{yes}\n{no})")
    }

    fn switch(&mut self, ty: &Type, depth: u32) -> String {
        let (label, count, is_dense) = (self.dice.name("#"), self.dice.between(1, 6), self.dice.chance(50));
        let (first, stride) =
            if is_dense { (0, 1) } else { (self.dice.integer(), self.dice.pick(&[1, -1, 3, 1 << 33])) };
        let can_miss = !is_dense || self.dice.chance(4);
        let index = self.bounded(count + i64::from(can_miss), depth);
        let mut arms = String::new();
        for case in (0..count).map(|step| first.wrapping_add(step * stride)) {
            let arm = format!("(Assume (InSwitch {case} {label}) {})", self.expr(ty, depth.saturating_sub(1)));
            arms += &if is_dense { format!("\n{arm}") } else { format!("\n({case} {arm})") };
        }
        if is_dense {
            return format!("(Switch {label}={index}{arms})");
        }
        let index = format!("(Add (Mul {index} (Int {stride})) (Int {first}))");
        format!("(Match {label}={index}{arms}\n(Assume (InDefault {label}) {}))", self.expr(ty, depth))
    }

    pub(super) fn with_argument(&mut self, argument: Type, inside: impl FnOnce(&mut Self) -> String) -> String {
        let (outer, named) = (std::mem::replace(&mut self.argument, argument), self.named.len());
        let text = inside(self);
        self.argument = outer;
        self.named.truncate(named);
        text
    }

    fn let_in(&mut self, ty: &Type, depth: u32) -> String {
        let (label, mut argument) = (self.dice.name("#"), self.any_type(true));
        let mut input = self.expr(&argument, depth);
        if let (Type::Tuple(old), Type::Tuple(added)) = (&self.argument, &mut argument)
            && self.dice.chance(50)
        {
            added.splice(..0, old.iter().copied());
            input = format!("(Concat Sequential (Arg) {input})");
        }
        let body = self.with_argument(argument, |this| this.expr(ty, depth));
        format!("(Let {label}={input}\n(Assume (InLet {label}) {body}))")
    }

    /// A loop that carries a counter and the cells of `ty`, which are its value.
    fn do_while(&mut self, ty: &Type, depth: u32) -> String {
        let (input, body, counter) = (self.dice.name("#"), self.dice.name("#"), self.dice.name("v"));
        let carried = Type::Tuple(ty.cells().to_vec());
        let (first, rounds, stride) = (self.dice.integer(), self.dice.between(1, 9), self.dice.pick(&[1, 1, -1, 2, 8]));
        let (start, count) = (self.expr(&carried, depth.min(1)), self.bounded(rounds, 0));

        let test = self.dice.pick(if stride > 0 {
            &["NotEqual", "LessThan", "ULessThan"]
        } else {
            &["NotEqual", "GreaterThan", "UGreaterThan"]
        });
        // The first round runs even if the counter starts past its bound, which must not wrap for that.
        let least = if test != "NotEqual" && first.unsigned_abs() < 1 << 62 && !test.starts_with('U') { -1 } else { 1 };
        let bound = format!("(Add (Int {first}) (Mul (Add {count} (Int {least})) (Int {stride})))");
        self.budget.rounds *= rounds as u64;
        let round = self.with_argument(Type::Tuple([&[Cell::Int], ty.cells()].concat()), |this| {
            let cells = this.argument.cells().to_vec();
            let names = this.bind(&cells, "(Arg)");
            let next = format!("(Bind {counter} (Add (Get (Arg) 0) (Int {stride})))");
            let rest = this.steps(&carried, depth, 2);
            format!(
                "(Do\n{names}{next}\n(Concat Sequential (Tuple ({test} {counter} {counter}.end) {counter}) {rest}))"
            )
        });
        self.budget.rounds /= rounds as u64;
        let results: String = (1..=ty.cells().len()).map(|index| format!(" (Get (Arg) {index})")).collect();
        format!(
            "(Do (Bind {counter}.end {bound})\n(Let (DoWhile {input}=(Concat Sequential (Single (Int {first})) \
             {start})\n\
             (Assume (InLoop {input} {body}) {body}={round}))\n{}))",
            if matches!(ty, Type::One(_)) { results } else { format!("(Tuple{results})") }
        )
    }
}
