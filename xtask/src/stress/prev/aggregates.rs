//! Records and arrays that are small enough to live in registers, and pointers that branches and loops aim at them.
//!
//! One computed index keeps a whole variable in memory, and a block soon gets one. So these are no blocks: each of
//! their cells counts as a variable, with a name such as `r4.b[1]`.

use prev_testgen::generator::{Declaration, Generator, only};

use super::Author;
use super::memory::Pointer;
use super::scope::{Scalar, Variable};

/// Pointer variables, and the addresses that they are mostly given. Each is to at least `cells` cells.
struct Steering {
    pointers: Vec<String>,
    addresses: Vec<String>,
    cells: i64,
}

impl Author<'_> {
    /// Declares a small record or array. Also gives the statements that set its cells.
    pub(super) fn aggregate(&mut self) -> (Declaration, String) {
        let (name, count) = (self.dice.name("r"), self.dice.between(2, 3) as usize);
        let (ty, paths) = self.aggregate_type(count, true);
        let mut start = String::new();
        for (path, cells) in paths.iter().zip((1..=paths.len() as i64).rev()) {
            start += &self.introduce(Variable {
                name: format!("{name}{path}"),
                scalar: Scalar::Int,
                cells,
                level: self.level,
            });
        }
        ((name.clone(), format!("var {name} : {ty}")), start)
    }

    /// A type of `count` components or elements, and the path to each of its cells in the order of their addresses.
    fn aggregate_type(&mut self, count: usize, can_nest: bool) -> (String, Vec<String>) {
        let member = |this: &mut Self| match can_nest && this.dice.chance(20) {
            true => this.aggregate_type(2, false),
            false => ("int".to_owned(), vec![String::new()]),
        };
        if self.dice.chance(40) {
            let (element, inner) = member(self);
            let paths = (0..count).flat_map(|index| inner.iter().map(move |path| format!("[{index}]{path}")));
            return (format!("[{count}]{element}"), paths.collect());
        }
        let (mut components, mut paths) = (Vec::new(), Vec::new());
        for name in ('a'..='z').take(count) {
            let (ty, inner) = member(self);
            components.push(format!("{name} : {ty}"));
            paths.extend(inner.iter().map(|path| format!(".{name}{path}")));
        }
        (format!("{{ {} }}", components.join(", ")), paths)
    }

    /// A few aggregates that little else touches, used by name and through pointers that change their aim.
    pub(super) fn steered_pointers(&mut self, depth: u32) -> String {
        let outer = self.scope.clone();
        self.within(|this| {
            let (mut declarations, mut start): (Vec<Declaration>, String) =
                (0..this.dice.between(1, 3)).map(|_| this.part("aggregate", Self::aggregate)).unzip();
            let (own, cells) = (this.scope.variables[outer.variables.len()..].to_vec(), this.dice.pick(&[1, 1, 2]));
            let addresses =
                own.iter().filter(|cell| cell.cells >= cells).map(|cell| format!("^{}", cell.name)).collect();
            let pointers = (0..this.dice.between(1, 2)).map(|_| this.dice.name("p")).collect();
            let steering = Steering { pointers, addresses, cells };

            let mut places = vec![this.dice.pick(&own).name, this.dice.pick(&own).name];
            for name in &steering.pointers {
                declarations.push((name.clone(), format!("var {name} : ^int")));
                let mut first = format!("{name} = {}", this.aim(&steering));
                if this.dice.chance(60) {
                    first = format!("if {} then {first} else {name} = {}", this.condition(0), this.aim(&steering));
                }
                start += &(first + ";\n");
                places.push(format!("({name} : ^[1]int)^[{}]", this.dice.between(0, cells - 1)));
                this.scope.pointers.push(Pointer::plain(name, cells, this.level));
            }
            let tangle = this.tangle_of(&places, depth, |this| this.dice.chance(40).then(|| this.steer(&steering, 2)));
            let declarations: String = declarations.into_iter().map(|(_, text)| text + "\n").collect();
            format!("({{\n{start}{tangle};\n{}}} where {{\n{declarations}}})", this.dumps(&outer))
        })
    }

    /// An address for a steered pointer.
    fn aim(&mut self, steering: &Steering) -> String {
        match self.dice.chance(15) {
            true => self.pointer(steering.cells, self.level, 0),
            false => self.dice.pick(&steering.addresses),
        }
    }

    /// Changes a pointer, mostly in a branch or a loop, which then has to hand the address out.
    fn steer(&mut self, steering: &Steering, depth: u32) -> String {
        self.part("steer", |this| {
            let (pointer, inner) = (this.dice.pick(&steering.pointers), depth.saturating_sub(1));
            let (deep, can_loop) = (depth > 0, depth > 0 && this.most_rounds() > 1);
            match this.dice.weighted(&[(4, 0), (1, 1), (only(deep, 4), 2), (only(deep, 3), 3), (only(can_loop, 4), 4)])
            {
                0 => format!("{pointer} = {}", this.aim(steering)),
                1 => format!("{pointer} = {}", this.dice.pick(&steering.pointers)),
                2 => format!(
                    "if {} then {} else {}",
                    this.condition(0),
                    this.steer(steering, inner),
                    this.steer(steering, inner)
                ),
                3 => format!("if {} then {} else {}", this.condition(0), this.steer(steering, inner), this.update(0)),
                _ => {
                    let rounds = this.dice.pick(&[2, 5, 19]).min(this.most_rounds());
                    this.counting(rounds, false, |this| {
                        format!("{};\n{};\n", this.update(0), this.steer(steering, inner))
                    })
                }
            }
        })
    }
}
