//! The order of the passes. Each is right in any order; only how much it finds depends on those before it.

use crate::Level;
use crate::own::OwnPass;

/// Rows of passes. [`TIDY`] follows each.
type Stage = &'static [&'static [&'static str]];

const TIDY: [&str; 2] = ["simplify", "dce"];

/// First, so that later passes see values and not slots.
const VALUES: Stage = &[&["prune", "promote"]];

const CALLS: Stage = &[
    // Sharing needs to see the recursion that `tail` turns into a loop. Such a loop may then be inlined, and so may a
    // function whose loops are flat.
    &["inline", "prune", "signatures", "effects", "forward", "share", "tail", "rotate"],
    &["flatten"],
    &["inline", "prune", "specialise", "signatures"],
    // A small array can become values once its loops are flat.
    &["flatten"],
];

const MEMORY: Stage = &[
    &["promote"],
    // `narrow` wants the indices whole. Then addresses are written alike, so that they can be compared.
    &["alias", "bounds", "narrow", "reassociate"],
    // Loads that leave a loop make more of it invariant.
    &["forward", "hold", "dce", "hoist", "ranges", "forward", "dead-stores"],
];

const BRANCHES_AND_VECTORS: Stage = &[
    // A switch goes first, or its last cases would become selects.
    &["recurse", "evaluate", "factor", "switch", "merge"],
    &["interchange", "vectorise"],
    &["select", "reassociate"],
    &["carry"],
];

/// From here on ranges are lost: divisions become products, and loops end on equality.
const MACHINE: Stage =
    &[&["reciprocals", "divide", "forward", "hoist", "count", "idioms", "reduce"], &["dead-stores", "unroll"]];

/// Last and without tidying, since conditions that are control flow tell the other passes less.
const FINISH: [&str; 4] = ["split", "dce", "sink", "prune"];

pub(crate) fn of_level<'a>(level: Level, own: &[OwnPass]) -> Vec<&'a str> {
    let (early, late): (&[Stage], &[Stage]) = match level {
        Level::O0 => return Vec::new(),
        Level::O1 => (&[VALUES], &[&[&["divide"]]]),
        Level::O2 => (&[VALUES, CALLS, MEMORY], &[BRANCHES_AND_VECTORS, MACHINE]),
    };
    let own = own.iter().map(|pass| std::slice::from_ref(&pass.name));
    let rows = early.concat().into_iter().chain(own).chain(late.concat());
    rows.flat_map(|row| row.iter().copied().chain(TIDY)).chain(FINISH).collect()
}
