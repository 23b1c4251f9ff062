//! Programs with exactly one mistake against the definition: a fair program, and one line from `mistakes.txt`.
//!
//! The faulty line is never run, so a compiler that overlooks it goes on to succeed, and is found out.

use crate::fair::{self, Feature};
use crate::text;

/// How the first line of such a program begins.
pub const MARK: &str = "# invalid:";

/// What a mistake needs, by the text that gives it away.
const SIGNS: [(&str, Feature); 12] = [
    ("var ", Feature::Variables),
    ("where", Feature::Locals),
    ("if ", Feature::Branches),
    ("while ", Feature::Loops),
    ("helper", Feature::Functions),
    ("[", Feature::Arrays),
    ("typ ", Feature::Records),
    ("^", Feature::Pointers),
    ("nil", Feature::Pointers),
    ("new ", Feature::Heap),
    ("del ", Feature::Heap),
    ("\"", Feature::Strings),
];

struct Mistake {
    phase: &'static str,
    rule: &'static str,
    what: &'static str,
    /// Declarations, of which the last is at fault.
    lines: Vec<&'static str>,
}

fn mistakes() -> impl Iterator<Item = Mistake> {
    include_str!("mistakes.txt").split("\n\n").skip(1).map(|entry| {
        let mut lines = entry.lines();
        let heading: Vec<&str> = lines.next().unwrap_or_default().splitn(3, " | ").collect();
        Mistake { phase: heading[0], rule: heading[1], what: heading[2], lines: lines.collect() }
    })
}

/// The program with this index in the series of a seed. The series goes round all mistakes that the features allow.
pub fn generate(seed: u64, index: u64, features: &[Feature]) -> String {
    let allowed = fair::closure(features.to_vec());
    let is_allowed = |mistake: &Mistake| {
        SIGNS.iter().all(|(sign, feature)| allowed.contains(feature) || !mistake.lines.concat().contains(sign))
    };
    let mistakes: Vec<Mistake> = mistakes().filter(is_allowed).collect();
    let count = mistakes.len() as u64;
    let Mistake { phase, rule, what, lines } = &mistakes[(index % count) as usize];

    let mut dice = fair::dice_for(seed, index);
    let grade = (1 + index / count).min(fair::HIGHEST_GRADE.into()) as u32;
    let host = text::formatted(&fair::write(&mut dice, grade, features));
    let starts: Vec<usize> = host.match_indices("\n\nfun ").map(|(at, _)| at + 2).collect();
    let (before, after) = host.split_at(dice.pick(&starts));
    let line = 2 + before.lines().count() + lines.len();
    format!("{MARK} {phase}, line {line}: {what} ({rule})\n\n{before}{}\n\n{after}", lines.join("\n"))
}
