//! Types, variables, and the places inside them.

use super::term::LIMIT;
use super::{Author, Feature};
use crate::generator::only;

/// The most scalars in one variable, each of which has to be set and shown.
const MOST_CELLS: i64 = 8;
const COMPONENTS: [&str; 4] = ["first", "second", "third", "fourth"];

#[derive(Clone, PartialEq)]
pub(super) enum Shape {
    Int,
    Bool,
    Char,
    Array(i64, Box<Shape>),
    /// Its name and its components.
    Record(String, Vec<Shape>),
    /// Only a variable or a parameter itself is a pointer.
    Pointer(Box<Shape>),
}

impl Shape {
    pub(super) fn text(&self) -> String {
        match self {
            Shape::Int => "int".into(),
            Shape::Bool => "bool".into(),
            Shape::Char => "char".into(),
            Shape::Array(length, element) => format!("[{length}]{}", element.text()),
            Shape::Record(name, _) => name.clone(),
            Shape::Pointer(target) => format!("^{}", target.text()),
        }
    }

    /// Every scalar that is reached from a place of this shape.
    pub(super) fn cells(&self, place: &str) -> Vec<(String, Shape)> {
        match self {
            Shape::Array(length, element) => {
                (0..*length).flat_map(|at| element.cells(&format!("{place}[{at}]"))).collect()
            }
            Shape::Record(_, shapes) => shapes
                .iter()
                .zip(COMPONENTS)
                .flat_map(|(shape, name)| shape.cells(&format!("{place}.{name}")))
                .collect(),
            Shape::Pointer(target) => target.cells(&format!("{place}^")),
            scalar => vec![(place.to_owned(), scalar.clone())],
        }
    }

    fn holds(&self, wanted: &Shape) -> bool {
        self == wanted
            || match self {
                Shape::Array(_, inner) | Shape::Pointer(inner) => inner.holds(wanted),
                Shape::Record(_, shapes) => shapes.iter().any(|shape| shape.holds(wanted)),
                _ => false,
            }
    }
}

#[derive(Clone)]
pub(super) struct Variable {
    pub(super) name: String,
    pub(super) shape: Shape,
    pub(super) level: u32,
    /// The range of the integers in it.
    pub(super) least: i64,
    pub(super) most: i64,
    /// It counts the rounds of a loop or a recursion, so nothing else may change it.
    pub(super) is_counter: bool,
    /// It points to a block that is freed through it, so it has to stay aimed at that.
    pub(super) owns_block: bool,
}

impl Author<'_> {
    pub(super) fn variable(&self, name: String, shape: Shape) -> Variable {
        Variable { name, shape, level: self.level, least: 0, most: LIMIT, is_counter: false, owns_block: false }
    }

    pub(super) fn scalar(&mut self) -> Shape {
        let options = [(8, 0), (1, 1), (self.with(Feature::Branches, 1), 2)];
        [Shape::Int, Shape::Char, Shape::Bool][self.dice.weighted(&options)].clone()
    }

    /// A shape without pointers, of at most `room` scalars.
    fn shape(&mut self, room: i64) -> Shape {
        let weight = |feature| only(room > 1, self.with(feature, 2));
        let options =
            [(if room == MOST_CELLS { 4 } else { 8 }, 0), (weight(Feature::Arrays), 1), (weight(Feature::Records), 2)];
        let kind = self.dice.weighted(&options);
        if kind == 0 {
            return self.scalar();
        }
        let count = self.dice.between(2, room.min(4));
        if kind == 1 {
            return Shape::Array(count, self.shape(room / count).into());
        }
        let shapes: Vec<Shape> = (0..count).map(|_| self.shape(room / count)).collect();
        let components: Vec<String> =
            shapes.iter().zip(COMPONENTS).map(|(it, name)| format!("{name} : {}", it.text())).collect();
        let name = self.dice.name("record");
        self.outermost.push((name.clone(), format!("typ {name} = {{ {} }}", components.join(", "))));
        Shape::Record(name, shapes)
    }

    /// The shape of a pointer that can be aimed at something in scope.
    pub(super) fn pointer(&mut self) -> Option<Shape> {
        let variable = self.dice.recent(self.variables.iter().filter(|it| is_addressable(it)))?;
        Some(match variable.shape {
            pointer @ Shape::Pointer(_) => pointer,
            shape if shape.holds(&Shape::Int) && self.dice.chance(50) => Shape::Pointer(Shape::Int.into()),
            shape => Shape::Pointer(shape.into()),
        })
    }

    /// Brings a new variable into scope. Gives its declaration, and the statements that set it.
    pub(super) fn declare_variable(&mut self, hidden: Option<String>) -> (String, String) {
        let pointer = (self.has(Feature::Pointers) && self.dice.chance(30)).then(|| self.pointer()).flatten();
        let aimed = pointer.and_then(|shape| Some((self.address(&shape, self.level, 1)?, shape)));
        let owns_block = aimed.is_none() && self.has(Feature::Heap) && self.dice.chance(30);
        let shape = match &aimed {
            Some((_, shape)) => shape.clone(),
            None if owns_block => Shape::Pointer(self.shape(MOST_CELLS).into()),
            None => self.shape(MOST_CELLS),
        };
        let name = hidden.unwrap_or_else(|| self.dice.name(stem(&shape)));
        let least = if shape == Shape::Int && self.dice.chance(25) { -LIMIT } else { 0 };
        let mut start = String::new();
        if let Some((address, _)) = aimed {
            start = format!("{name} = {address};\n");
        } else {
            let cells = shape.cells(&name);
            if owns_block {
                start = format!("{name} = (new {} : {});\n", 8 * cells.len(), shape.text());
            }
            let depth = u32::from(cells.len() == 1);
            cells
                .iter()
                .for_each(|(cell, scalar)| start += &format!("{cell} = {};\n", self.value(scalar, least, depth)));
        }
        let declaration = format!("var {name} : {}\n", shape.text());
        self.variables.push(Variable { least, owns_block, ..self.variable(name, shape) });
        (declaration, start)
    }

    /// A place of this shape in one of the variables that `suits`, and that variable.
    pub(super) fn place(
        &mut self,
        wanted: &Shape,
        depth: u32,
        suits: impl Fn(&Variable) -> bool,
    ) -> Option<(String, Variable)> {
        let variable = self.dice.recent(self.variables.iter().filter(|it| it.shape.holds(wanted) && suits(it)))?;
        let (mut text, mut shape) = (variable.name.clone(), &variable.shape);
        while shape != wanted {
            match shape {
                Shape::Array(length, element) => {
                    let index = match depth > 0 && self.dice.chance(60) {
                        true => self.int(depth - 1).below(*length).text,
                        false => self.dice.between(0, length - 1).to_string(),
                    };
                    (text, shape) = (format!("{text}[{index}]"), element);
                }
                Shape::Record(_, shapes) => {
                    let ways: Vec<_> = shapes.iter().zip(COMPONENTS).filter(|(it, _)| it.holds(wanted)).collect();
                    let (inner, name) = self.dice.pick(&ways);
                    (text, shape) = (format!("{text}.{name}"), inner);
                }
                Shape::Pointer(target) => (text, shape) = (text + "^", target),
                _ => unreachable!("a scalar holds only itself"),
            }
        }
        Some((text, variable))
    }

    /// A value for a pointer that lives at `level`.
    pub(super) fn address(&mut self, pointer: &Shape, level: u32, depth: u32) -> Option<String> {
        let Shape::Pointer(target) = pointer else { return None };
        let (place, _) = self.place(target, depth, |it| is_addressable(it) && it.level <= level)?;
        Some(place.strip_suffix('^').map_or_else(|| format!("^{place}"), str::to_owned))
    }

    pub(super) fn can_address(&self, pointer: &Shape) -> bool {
        matches!(pointer, Shape::Pointer(target) if self.variables.iter().any(|it| is_addressable(it) && it.shape.holds(target)))
    }
}

/// What a pointer leads to may be changed, and is taken to be no less than zero.
fn is_addressable(variable: &Variable) -> bool {
    !variable.is_counter && variable.least == 0
}

pub(super) fn stem(shape: &Shape) -> &'static str {
    match shape {
        Shape::Int => "n",
        Shape::Bool => "flag",
        Shape::Char => "letter",
        Shape::Array(..) => "row",
        Shape::Record(..) => "item",
        Shape::Pointer(_) => "p",
    }
}
