//! The parts of the language that a fair program can be limited to.

use std::collections::BTreeSet;

/// Every program has `main`, blocks, integer arithmetic, casts between `char` and `int`, and calls of `putChar`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    Arithmetic,
    Variables,
    Locals,
    Branches,
    Loops,
    Functions,
    Recursion,
    Nesting,
    Arrays,
    Records,
    Pointers,
    Heap,
    Strings,
    Effects,
}

use Feature::*;

impl Feature {
    pub const ALL: [Feature; 14] = [
        Arithmetic, Variables, Locals, Branches, Loops, Functions, Recursion, Nesting, Arrays, Records, Pointers, Heap,
        Strings, Effects,
    ];

    pub fn name(self) -> &'static str {
        self.facts().0
    }

    pub fn summary(self) -> &'static str {
        self.facts().1
    }

    /// Its name, its summary, and the features that it cannot do without.
    fn facts(self) -> (&'static str, &'static str, &'static [Feature]) {
        match self {
            Arithmetic => ("arithmetic", "Only what every program has: constants, arithmetic, casts, putChar", &[]),
            Variables => ("variables", "Global variables and assignments", &[]),
            Locals => ("locals", "`where`, and names that hide others; brings variables", &[Variables]),
            Branches => ("branches", "`if`, `bool`, comparisons and logic", &[]),
            Loops => ("loops", "`while`; brings variables", &[Variables]),
            Functions => ("functions", "Functions with parameters and results", &[]),
            Recursion => ("recursion", "Brings functions, branches and locals", &[Functions, Branches, Locals]),
            Nesting => ("nesting", "Functions inside functions; brings functions and locals", &[Functions, Locals]),
            Arrays => ("arrays", "Brings variables", &[Variables]),
            Records => ("records", "Records and `typ`; brings variables", &[Variables]),
            Pointers => ("pointers", "Addresses of variables; brings variables", &[Variables]),
            Heap => ("heap", "`new` and `del`; brings pointers", &[Pointers]),
            Strings => ("strings", "String constants, and `^` after them", &[]),
            Effects => ("effects", "Statements inside expressions, which show the order of evaluation", &[]),
        }
    }
}

/// The features with all that they need.
pub(crate) fn closure(mut wanted: Vec<Feature>) -> BTreeSet<Feature> {
    let mut features = BTreeSet::new();
    while let Some(feature) = wanted.pop() {
        features.insert(feature);
        wanted.extend(feature.facts().2);
    }
    features
}
