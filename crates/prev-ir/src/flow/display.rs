//! A compact listing of the dataflow form, for debugging and for tests of passes. Nothing reads it back.
//!
//! ```text
//! global @total[1]
//! fn count(v0):
//!   slot $i[1]
//!   v1 = lt 0, v0
//!   v2 = if v1
//!     InIf true:
//!       store @total, v0
//!       yield 1
//!     InIf false:
//!       yield 0
//!   return v2
//! ```
//!
//! Values are numbered in the order in which they appear, so a listing does not depend on how it came about.

use std::fmt::{self, Display, Write};

use cranelift_entity::{PrimaryMap, SecondaryMap};
use prev_source::Span;
use prev_source::internal::deep;

use super::areas::AreaNames;
use super::{Area, Assumption, Dataflow, Function, Inst, Linkage, Op, Region, Value, ValueKind, Width};
use crate::naming::distinct;
use crate::{FuncId, GlobalId, SlotId};

/// Regions nest as deep as an else-if chain is long, so indenting them all would take quadratic space.
const DEEPEST_INDENT: usize = 40;

impl Display for Dataflow {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symbols = Symbols::new(self);
        self.globals.keys().try_for_each(|id| writeln!(out, "{}", global_line(self, &symbols, id)))?;
        self.functions.keys().try_for_each(|id| write_function(out, self, &symbols, id))
    }
}

/// The listing too: a derived form would overflow the stack on deeply nested regions.
impl fmt::Debug for Dataflow {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, out)
    }
}

impl Dataflow {
    /// The listing of one function, as `Display` gives it for all.
    #[doc(hidden)]
    pub fn listing(&self, function: FuncId) -> String {
        let mut text = String::new();
        write_function(&mut text, self, &Symbols::new(self), function).expect("writing to a string cannot fail");
        text
    }

    /// The lines of the listing with their places: those of the globals, without a name, and those of each function.
    /// With notes, they have after a `;` what else the passes go by.
    #[doc(hidden)]
    pub fn rows(&self, with_notes: bool) -> Vec<(String, Vec<(Span, String)>)> {
        let symbols = Symbols::new(self);
        let no_beliefs = super::Beliefs::default();
        let areas = AreaNames::new(self, &symbols, self.beliefs.as_deref().unwrap_or(&no_beliefs));
        let globals = self.globals.iter().map(|(id, global)| (global.span, global_line(self, &symbols, id)));
        let function = |id: FuncId| {
            let mut rows = Vec::new();
            let mut keep = |span, line: fmt::Arguments| {
                rows.push((span, line.to_string()));
                Ok(())
            };
            list_function(&mut keep, self, &symbols, with_notes.then_some(&areas), id)
                .expect("keeping a line cannot fail");
            (symbols.functions[id].clone(), rows)
        };
        [(String::new(), globals.collect())].into_iter().chain(self.functions.keys().map(function)).collect()
    }
}

fn global_line(flow: &Dataflow, symbols: &Symbols, id: GlobalId) -> String {
    let global = &flow.globals[id];
    let start = if global.start.is_empty() { String::new() } else { format!(" = {:?}", global.start) };
    format!("global @{}[{}]{start}", symbols.globals[id], global.cells)
}

/// Takes each line of a listing, with the place in the source that it comes from.
type Sink<'a> = &'a mut dyn FnMut(Span, fmt::Arguments) -> fmt::Result;

fn write_function(out: &mut dyn Write, flow: &Dataflow, symbols: &Symbols, id: FuncId) -> fmt::Result {
    list_function(&mut |_, line| writeln!(out, "{line}"), flow, symbols, None, id)
}

fn list_function(out: Sink, flow: &Dataflow, symbols: &Symbols, areas: Option<&AreaNames>, id: FuncId) -> fmt::Result {
    let function = &flow.functions[id];
    let mut speller = Speller::new(symbols, function);
    let name = &symbols.functions[id];
    let params = speller.definitions(&function.body.params);
    match function.linkage {
        Linkage::External => return out(function.span, format_args!("external fn {name}({params})")),
        Linkage::Exported => out(function.span, format_args!("exported fn {name}({params}):"))?,
        Linkage::Local => out(function.span, format_args!("fn {name}({params}):"))?,
    }
    if let Some(kernel) = &function.kernel {
        out(Span::NONE, format_args!("  Independent {}", kernel.independent_iterations))?;
        for line in kernel.plans.to_string().lines() {
            out(Span::NONE, format_args!("  | {line}"))?;
        }
    }
    if let Some(areas) = areas.filter(|areas| areas.beliefs.areas.len() > 1) {
        out(Span::NONE, format_args!("  ; {}", areas.effects(&areas.beliefs.summaries[id])))?;
    }
    if let Some(cells) = function.plain_frame.filter(|_| areas.is_some()) {
        out(Span::NONE, format_args!("  ; plain frame of {cells} cells"))?;
    }
    for (slot, data) in &function.slots {
        let note = if data.is_set_first && areas.is_some() { "  ; set first" } else { "" };
        out(data.span, format_args!("  slot ${}[{}]{note}", speller.slots[slot], data.cells))?;
    }
    list_region(out, &mut speller, areas, &function.body, 1)
}

fn note_on(inst: &Inst, areas: &AreaNames) -> String {
    let lossless = if inst.is_lossless && inst.op != Op::Store(Width::Cell) { ", lossless" } else { "" };
    if inst.area == Area::default() && lossless.is_empty() {
        return String::new();
    }
    format!("  ; in {}{lossless}", areas.area(inst.area))
}

fn list_region(
    out: Sink,
    speller: &mut Speller,
    areas: Option<&AreaNames>,
    region: &Region,
    depth: usize,
) -> fmt::Result {
    let indent = 2 * depth.min(DEEPEST_INDENT);
    for inst in &region.insts {
        let note = areas.map(|areas| note_on(inst, areas)).unwrap_or_default();
        out(inst.span, format_args!("{:indent$}{}{note}", "", speller.inst(inst)))?;
        for inner in &inst.regions {
            out(inst.span, format_args!("{:indent$}  {}:", "", speller.heading(inner)))?;
            deep(|| list_region(out, speller, areas, inner, depth + 2))?;
        }
    }
    speller.ending(region).map_or(Ok(()), |ending| out(Span::NONE, format_args!("{:indent$}{ending}", "")))
}

/// Distinct names for the functions and the globals.
pub(super) struct Symbols {
    pub(super) functions: PrimaryMap<FuncId, String>,
    pub(super) globals: PrimaryMap<GlobalId, String>,
}

impl Symbols {
    pub(super) fn new(flow: &Dataflow) -> Symbols {
        Symbols {
            functions: distinct(flow.functions.values().map(|function| &*function.name), &[]),
            globals: distinct(flow.globals.values().map(|global| &*global.name), &[]),
        }
    }
}

/// Puts the parts of one function into words.
pub(super) struct Speller<'a> {
    symbols: &'a Symbols,
    function: &'a Function,
    slots: PrimaryMap<SlotId, String>,
    numbers: SecondaryMap<Value, Option<u32>>,
    next_number: u32,
}

impl<'a> Speller<'a> {
    pub(super) fn new(symbols: &'a Symbols, function: &'a Function) -> Self {
        let slots = distinct(function.slots.values().map(|slot| &*slot.name), &[]);
        Speller { symbols, function, slots, numbers: SecondaryMap::new(), next_number: 0 }
    }

    pub(super) fn inst(&mut self, inst: &Inst) -> String {
        let results = self.definitions(&inst.results);
        let equals = if results.is_empty() { "" } else { " = " };
        let part =
            |width: Width| format!("{}{}", if width == Width::Cell { "" } else { "." }, width.name().to_lowercase());
        let name = match inst.op {
            Op::Call(callee) => {
                let args = self.list(&inst.args);
                return format!("{results}{equals}call {}({args})", name_of(&self.symbols.functions, callee));
            }
            Op::Runtime(callee) => return format!("{results}{equals}{}({})", callee.name(), self.list(&inst.args)),
            Op::Guard(callee) => {
                let (condition, args) = inst.args.split_at(inst.args.len().min(1));
                return format!("guard {} else {}({})", self.list(condition), callee.name(), self.list(args));
            }
            Op::Binary(op) => format!("{op:?}").to_lowercase(),
            Op::Load(width) if inst.is_peek => format!("peek{}", part(width)),
            Op::Load(width) => format!("load{}", part(width)),
            Op::Store(width) => format!("store{}", part(width)),
            Op::Select | Op::If | Op::Switch | Op::Loop => format!("{:?}", inst.op).to_lowercase(),
        };
        format!("{results}{equals}{name} {}", self.list(&inst.args)).trim_end().to_owned()
    }

    /// The region's assumption and parameters.
    pub(super) fn heading(&mut self, region: &Region) -> String {
        let assumption = match region.assumption {
            Assumption::InIf(holds) => format!("InIf {holds}"),
            Assumption::InSwitch(case) => format!("InSwitch {case}"),
            other => format!("{other:?}"),
        };
        let params =
            if region.params.is_empty() { String::new() } else { format!("({})", self.definitions(&region.params)) };
        format!("{assumption}{params}{}", if region.rare { " (rare)" } else { "" })
    }

    /// What the region yields, if anything.
    pub(super) fn ending(&mut self, region: &Region) -> Option<String> {
        Some(match (region.assumption, region.yields.as_slice()) {
            (_, []) => return None,
            (Assumption::InFunc, yields) => format!("return {}", self.list(yields)),
            (Assumption::InLoop, &[condition]) => format!("repeat if {}", self.value(condition)),
            (Assumption::InLoop, &[condition, ref next @ ..]) => {
                format!("repeat if {} with {}", self.value(condition), self.list(next))
            }
            (_, yields) => format!("yield {}", self.list(yields)),
        })
    }

    /// Like [`list`](Self::list), with what is claimed of each value.
    fn definitions(&mut self, values: &[Value]) -> String {
        let end = |end: i64| if end == i64::MIN || end == i64::MAX { String::new() } else { end.to_string() };
        let definition = |&value: &Value| match self.function.values.claim(value) {
            Some((low, high)) => format!("{} in {}..{}", self.value(value), end(low), end(high)),
            None => self.value(value),
        };
        values.iter().map(definition).collect::<Vec<_>>().join(", ")
    }

    pub(super) fn list(&mut self, values: &[Value]) -> String {
        values.iter().map(|&value| self.value(value)).collect::<Vec<_>>().join(", ")
    }

    pub(super) fn value(&mut self, value: Value) -> String {
        match self.function.values.kind(value) {
            ValueKind::Constant(constant) => constant.to_string(),
            ValueKind::Global(global) => format!("@{}", name_of(&self.symbols.globals, global)),
            ValueKind::Slot(slot) => format!("${}", name_of(&self.slots, slot)),
            ValueKind::Computed => {
                let number = self.numbers[value].get_or_insert_with(|| {
                    self.next_number += 1;
                    self.next_number - 1
                });
                format!("v{number}")
            }
        }
    }
}

/// A listing is most wanted when the IR is broken, so it does not insist that everything named exists.
fn name_of<Id: cranelift_entity::EntityRef>(names: &PrimaryMap<Id, String>, id: Id) -> &str {
    names.get(id).map_or("?", String::as_str)
}
