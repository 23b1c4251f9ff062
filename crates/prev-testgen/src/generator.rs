//! What the generators share: the parts of their choices, the bounds on size and run time, and the layout of text.

use crate::dice::Dice;

/// Divides the choices of a generator into parts.
pub trait Generator: Sized {
    fn dice(&mut self) -> &mut Dice;

    /// Groups the choices of `make`, so that shrinking can drop or replace them as one.
    fn part<T>(&mut self, kind: &'static str, make: impl FnOnce(&mut Self) -> T) -> T {
        self.dice().begin(kind);
        let made = make(self);
        self.dice().end();
        made
    }

    /// Up to `most` parts, each of which shrinking can drop without disturbing the others.
    fn several<T>(&mut self, kind: &'static str, most: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        self.part("list", |this| {
            (0..most).filter_map(|_| this.part(kind, |this| this.dice().chance(65).then(|| make(this)))).collect()
        })
    }
}

/// Keeps a program small and its run short.
pub struct Budget {
    /// How many statements and expressions there are so far.
    pub size: u32,
    /// How often the present place runs in one call of its function, at most.
    pub rounds: u64,
    /// How many expressions one call of the present function evaluates so far, at most.
    pub cost: u64,
    /// With each this much of size, what follows is one level shallower.
    size_per_level: u32,
    /// Roughly how many expressions any one statement may evaluate.
    most_cost: u64,
}

impl Budget {
    pub fn new(size_per_level: u32, most_cost: u64) -> Budget {
        Budget { size: 0, rounds: 1, cost: 0, size_per_level, most_cost }
    }

    /// Counts one more statement or expression, and tells how deep it may still be.
    pub fn spend(&mut self, depth: u32) -> u32 {
        self.size += 1;
        self.charge(1);
        depth.saturating_sub(self.size / self.size_per_level)
    }

    /// Whether this many expressions may be evaluated each time the present place runs.
    pub fn affords(&self, cost: u64) -> bool {
        cost * self.rounds <= self.most_cost
    }

    /// Counts this many expressions for each time the present place runs.
    pub fn charge(&mut self, cost: u64) {
        self.cost += cost * self.rounds;
    }
}

/// The weight of an option that is possible only if `allowed`.
pub fn only(allowed: bool, weight: u32) -> u32 {
    if allowed { weight } else { 0 }
}

/// Indents text that has its line breaks by the depth of its brackets.
pub fn indent(text: &str, open: char, close: char) -> String {
    let (mut depth, mut indented) = (0, String::new());
    for line in text.lines().filter(|line| !line.is_empty()) {
        indented.extend(std::iter::repeat_n("  ", depth - usize::from(line.starts_with(close))));
        indented.extend([line, "\n"]);
        depth = depth + line.matches(open).count() - line.matches(close).count();
    }
    indented
}

/// A name and the text that declares it.
pub type Declaration = (String, String);

/// The declarations that `body` needs, directly or through later ones.
pub fn used(declarations: &[Declaration], body: &str) -> String {
    let mut text = String::new();
    for (name, declaration) in declarations.iter().rev() {
        if mentions(body, name) || mentions(&text, name) {
            text = format!("{declaration}\n{text}");
        }
    }
    text
}

/// Whether the name is in the text, other than as the start of one with a longer number.
pub fn mentions(text: &str, name: &str) -> bool {
    text.match_indices(name).any(|(at, _)| !text[at + name.len()..].starts_with(|next: char| next.is_ascii_digit()))
}
