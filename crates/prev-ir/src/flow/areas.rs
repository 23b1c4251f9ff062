//! Puts the optimiser's beliefs about memory into words, for the listing.

use std::collections::BTreeMap;

use super::display::Symbols;
use super::{Area, Beliefs, Dataflow, Effects, Object, Objects, WILD};

pub(super) struct AreaNames<'a> {
    pub(super) beliefs: &'a Beliefs,
    /// An object that stands for several variables has the name of the first. A block has only its number.
    names: BTreeMap<Object, String>,
}

impl<'a> AreaNames<'a> {
    pub(super) fn new(flow: &Dataflow, symbols: &Symbols, beliefs: &'a Beliefs) -> AreaNames<'a> {
        let globals = flow.globals.iter().map(|(id, global)| (global.area, format!("@{}", symbols.globals[id])));
        let slots = flow.functions.values().flat_map(|function| function.slots.values());
        let mut names = BTreeMap::from([(WILD, "wild".to_owned())]);
        for (area, name) in globals.chain(slots.map(|slot| (slot.area, format!("${}", slot.name)))) {
            if let &[object] = beliefs.objects(area).members() {
                names.entry(object).or_insert(name);
            }
        }
        AreaNames { beliefs, names }
    }

    pub(super) fn area(&self, area: Area) -> String {
        self.objects(self.beliefs.objects(area))
    }

    pub(super) fn effects(&self, effects: &Effects) -> String {
        let acts = if effects.acts { ", acts" } else { "" };
        let stops = if effects.may_stop { ", may stop" } else { "" };
        format!("reads {}, writes {}{acts}{stops}", self.objects(&effects.reads), self.objects(&effects.writes))
    }

    fn objects(&self, objects: &Objects) -> String {
        let name = |object: &Object| self.names.get(object).cloned().unwrap_or_else(|| format!("#{object}"));
        let names = objects.members().iter().map(name).collect::<Vec<_>>().join(" ");
        match objects.cells() {
            _ if objects.is_all() => "anything".to_owned(),
            _ if objects.is_empty() => "nothing".to_owned(),
            u64::MAX => names,
            cells => format!("{names} (cells {cells:#x})"),
        }
    }
}
