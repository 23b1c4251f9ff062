//! Seeded random programs. Most keep their bounds and indices public; a few do not, for the proof to refuse.

use fastrand::Rng;

const OPERATORS: [&str; 18] =
    ["*", "+", "+", "-", "-", "<<", ">>", "&", "^", "^", "|", "==", "!=", "<", "<=", ">", ">=", "+"];
const LENGTHS: [usize; 6] = [1, 4, 4, 9, 40, 300];
const EDGES: [u64; 10] = [0, 1, 63, 64, 255, 2048, 1 << 31, (1 << 32) - 1, 1 << 63, u64::MAX];

/// The most parameters of a function, which is more than either target passes in registers.
pub(crate) const MOST_PARAMETERS: usize = 10;

/// A program that exposes `name`.
pub(crate) fn program(random: &mut Rng, name: &str) -> String {
    let mut generator = Generator { random, functions: Vec::new(), scope: Scope::default(), names: 0 };
    let helpers: String =
        (0..generator.random.usize(..4)).map(|n| generator.function(&format!("h{n}"), false)).collect();
    helpers + "expose " + generator.function(name, true).trim_end_matches([';', '\n'])
}

pub(crate) fn number(random: &mut Rng) -> u64 {
    match random.u8(..4) {
        0 => random.u64(..),
        1 => EDGES[random.usize(..EDGES.len())],
        _ => random.u64(..12),
    }
}

#[derive(Clone, Copy)]
enum Kind {
    /// Public and at most 8, so that it can be a bound.
    Small,
    Number,
    Array(usize),
}

#[derive(Clone, Default)]
struct Scope {
    /// The substituted names that can be bounds, and the greatest value of each.
    bounds: Vec<(String, usize)>,
    /// Defined, and given only public values.
    public: Vec<String>,
    parameters: Vec<String>,
    variables: Vec<String>,
    arrays: Vec<(String, usize)>,
}

struct Generator<'a> {
    random: &'a mut Rng,
    functions: Vec<(String, Vec<Kind>)>,
    scope: Scope,
    names: usize,
}

impl Generator<'_> {
    fn function(&mut self, name: &str, is_exposed: bool) -> String {
        self.scope = Scope::default();
        let (mut kinds, mut parameters) = (Vec::new(), Vec::new());
        let most = if self.random.u8(..4) == 0 { MOST_PARAMETERS } else { 4 };
        for _ in 0..self.random.usize(1..=most) {
            let (mut name, length) = (self.fresh(), self.length());
            kinds.push(match self.random.u8(..5) {
                0 if !is_exposed => {
                    self.scope.bounds.push((name.clone(), 8));
                    Kind::Small
                }
                0..3 => {
                    self.scope.arrays.push((name.clone(), length));
                    name += &format!("[{length}]");
                    Kind::Array(length)
                }
                _ => {
                    self.scope.parameters.push(name.clone());
                    Kind::Number
                }
            });
            parameters.push(name);
        }
        let body = self.statements(if is_exposed { 2 } else { 1 }, 7);
        let result = self.scope.variables.clone().iter().fold(self.expression(2), |sum, name| sum + " + " + name);
        self.functions.push((name.to_owned(), kinds));
        format!("fdef {name}({}):\n{body}\n@ {result};\n", parameters.join(", "))
    }

    fn statements(&mut self, depth: u32, most: usize) -> String {
        (0..self.random.usize(1..=most)).map(|_| self.statement(depth)).collect::<Vec<_>>().join(";\n")
    }

    fn statement(&mut self, depth: u32) -> String {
        let (scope, name) = (self.scope.clone(), self.fresh());
        match (self.random.u8(..16), self.random.choice(&scope.variables), self.random.choice(&scope.public)) {
            (0..5, ..) if depth > 0 => self.for_loop(name, depth),
            (0..8, ..) if !scope.arrays.is_empty() => format!("{} := {}", self.element(), self.expression(3)),
            // A secret that advances with the loop tempts an optimiser to count with it.
            (8, Some(variable), _) => format!("{variable} := {variable} + {}", self.random.u8(1..4)),
            (9..11, Some(variable), _) => {
                format!("{variable} := {variable} {} {}", self.operator(), self.expression(2))
            }
            (11, _, Some(public)) => format!("{public} := {}", self.public(2)),
            (11 | 12, ..) => {
                let value = self.public(1);
                self.scope.public.push(name.clone());
                format!("def {name} := {value}")
            }
            (13, ..) => {
                let length = self.length();
                self.scope.arrays.push((name.clone(), length));
                format!("def {name} := {}", self.literal(length))
            }
            _ => {
                let value = self.expression(3);
                self.scope.variables.push(name.clone());
                format!("def {name} := {value}")
            }
        }
    }

    fn for_loop(&mut self, counter: String, depth: u32) -> String {
        let outside = self.scope.clone();
        let length = self.random.choice(&outside.arrays).map_or(7, |&(_, length)| length);
        let (from, to, end) = match (self.random.u8(..5), self.random.choice(&outside.bounds)) {
            (0, Some((bound, greatest))) => ("0".to_owned(), bound.clone(), *greatest),
            (1, Some((bound, greatest))) => (bound.clone(), (greatest + 1).to_string(), greatest + 1),
            _ => (self.random.u8(..2).to_string(), length.to_string(), length),
        };
        self.scope.bounds.push((counter.clone(), end.saturating_sub(1)));
        let body = self.statements(depth - 1, 3);
        self.scope = outside;
        format!("for {counter} from {from} to {to}: (\n{body})")
    }

    fn expression(&mut self, depth: u32) -> String {
        let names = [&self.scope.parameters[..], &self.scope.variables].concat();
        match (self.random.u8(..12), self.random.choice(names)) {
            (0..6, _) if depth > 0 => {
                format!("({} {} {})", self.expression(depth - 1), self.operator(), self.expression(depth - 1))
            }
            (10, Some(name)) if !self.scope.bounds.is_empty() => {
                let counter = &self.scope.bounds[self.scope.bounds.len() - 1].0;
                format!("({counter} * {} + {name})", self.random.u8(1..))
            }
            (6, _) if depth > 0 => format!("{}{}", ["-", "~"][self.random.usize(..2)], self.expression(depth - 1)),
            (7 | 8, _) if depth > 0 && !self.functions.is_empty() => self.call(depth - 1),
            (0..4 | 9, _) if !self.scope.arrays.is_empty() => self.element(),
            (..11, Some(name)) => name,
            _ => self.public(1),
        }
    }

    fn call(&mut self, depth: u32) -> String {
        let (name, kinds) = self.random.choice(&self.functions).unwrap().clone();
        let argument = |kind| match kind {
            Kind::Small => format!("{} & 7", self.public(1)),
            Kind::Number => self.expression(depth),
            Kind::Array(length) => {
                // The same array may well be chosen for two parameters.
                let fitting: Vec<_> = self.scope.arrays.iter().filter(|array| array.1 == length).cloned().collect();
                self.random.choice(fitting).map_or_else(|| self.literal(length), |(name, _)| name)
            }
        };
        format!("{name}({})", kinds.into_iter().map(argument).collect::<Vec<_>>().join(", "))
    }

    fn element(&mut self) -> String {
        let (array, length) = self.random.choice(&self.scope.arrays).unwrap().clone();
        let counter = self.scope.bounds.last().cloned().filter(|&(_, greatest)| greatest < length);
        let mask = (1 << length.ilog2()) - 1;
        let index = match (self.random.u8(..100), counter) {
            (0, _) => format!("{} & {mask}", self.expression(0)),
            (..25, Some((counter, most @ 1..))) => format!("{counter} * {}", (length - 1) / most),
            (..50, Some((counter, most))) => format!("{counter} + {}", self.random.usize(..(length - most).min(3))),
            (..60, Some((counter, _))) => format!("{} - {counter}", length - 1),
            (..80, _) => self.random.usize(..length).to_string(),
            _ => format!("{} & {mask}", self.public(2)),
        };
        format!("{array}[{index}]")
    }

    fn public(&mut self, depth: u32) -> String {
        let names: Vec<_> = self.scope.bounds.iter().map(|(name, _)| name).chain(&self.scope.public).cloned().collect();
        match (self.random.u8(..4), self.random.choice(names)) {
            (0 | 1, _) if depth > 0 => {
                format!("({} {} {})", self.public(depth - 1), self.operator(), self.public(depth - 1))
            }
            (..3, Some(name)) => name,
            _ => number(self.random).to_string(),
        }
    }

    fn literal(&mut self, length: usize) -> String {
        if length > 9 || self.random.bool() {
            return format!("[{}; {length}]", number(self.random) as u8);
        }
        format!("{:?}", (0..length).map(|_| self.random.u8(..)).collect::<Vec<_>>())
    }

    fn operator(&mut self) -> &'static str {
        OPERATORS[self.random.usize(..OPERATORS.len())]
    }

    fn length(&mut self) -> usize {
        LENGTHS[self.random.usize(..LENGTHS.len())]
    }

    fn fresh(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }
}
