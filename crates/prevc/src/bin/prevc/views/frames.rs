//! The frames of the functions as `-O0` lays them out, and the layout of the records.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use prev_asm::{FrameArea, Trace};
use prev_ir::{CELL, Dataflow};
use prev_sema::{Checked, TypeKind};
use prev_source::{Sources, Span};
use prev_syntax::{DeclId, DeclKind, ExprKind, TypeExprKind};
use prevc::{Level, Options, Target};

use super::{position, prev_sources};
use crate::session::{Failure, Session};

/// The frame of one function, or the cells of one record.
pub(super) struct Layout {
    pub(super) name: String,
    pub(super) span: Span,
    pub(super) heading: String,
    /// From the lowest address up.
    pub(super) parts: Vec<Part>,
    /// The variables of outer functions that it uses itself.
    pub(super) notes: Vec<String>,
}

pub(super) struct Part {
    /// `parameter`, `variable`, `outer`, `component` or `other`.
    pub(super) kind: &'static str,
    pub(super) text: String,
    pub(super) span: Span,
    pub(super) offset: u64,
    pub(super) bytes: u64,
}

pub(crate) fn frames(session: &mut Session, options: &Options) -> Result<String, Failure> {
    let checked = prev_sema::analyse(prev_sources(session, "frames")?)?;
    session.show(checked.warnings());
    let mut text = String::new();
    for layout in of_functions(&session.sources, &checked, options.target())?.iter().chain(&of_records(&checked)) {
        text += &format!("{} @{}\n", layout.heading, position(&session.sources, layout.span));
        for Part { kind, text: what, offset, bytes, .. } in &layout.parts {
            text += &format!("  offset {offset:<5} size {bytes:<5} {kind:<9} {what}\n");
        }
        text.extend(layout.notes.iter().map(|note| format!("  {note}\n")));
    }
    Ok(text)
}

pub(super) fn of_functions(sources: &Sources, checked: &Checked, target: Target) -> Result<Vec<Layout>, Failure> {
    let options = Options::new(target, Level::O0).needs_no_main();
    let traces = options.inspect(&Dataflow::from_program(&prevc::lower(sources, &options)?.0)?)?;
    let (ast, analysis) = (checked.ast(), checked.analysis());
    let declared: HashMap<Span, DeclId> = ast.all_declarations().map(|decl| (ast[decl].name.span, decl)).collect();
    let mut used: BTreeMap<DeclId, BTreeSet<DeclId>> = BTreeMap::new();
    for reference in analysis.references() {
        let (variable, user) = (reference.declaration(), reference.function());
        let is_outer = analysis.owner(variable).is_some_and(|owner| Some(owner) != user);
        if let (Some(user), true, DeclKind::Variable(_) | DeclKind::Parameter(_)) =
            (user, is_outer, &ast[variable].kind)
        {
            used.entry(user).or_default().insert(variable);
        }
    }
    let (names, mut shown) = (Names { checked }, BTreeSet::new());
    let layout = |trace: &Trace| {
        // The functions that start a program come last, and stand at the place of `main`.
        let function = *declared.get(&trace.span).filter(|_| shown.insert(trace.span))?;
        let variable = |area: &FrameArea| declared.get(&area.span?).copied();
        let parts = trace.frame.iter().map(|area| names.part(function, area, variable(area))).collect();
        let notes = used.get(&function).into_iter().flatten().map(|&outer| {
            let has_slot = trace.frame.iter().any(|area| variable(area) == Some(outer));
            format!("uses {}{}", names.outer(outer), if has_slot { "" } else { ", through a global" })
        });
        let bytes = trace.frame.last().map_or(0, |top| top.offset + top.bytes);
        let heading = format!("fun {}: depth {}, {bytes} bytes", trace.name, names.depth(function));
        Some(Layout { name: trace.name.clone(), span: trace.span, heading, parts, notes: notes.collect() })
    };
    Ok(traces.iter().filter_map(layout).collect())
}

struct Names<'a> {
    checked: &'a Checked,
}

impl Names<'_> {
    fn name(&self, decl: DeclId) -> &str {
        let ast = self.checked.ast();
        &ast[ast[decl].name.name]
    }

    /// An outermost function has depth 1.
    fn depth(&self, function: DeclId) -> usize {
        std::iter::successors(Some(function), |&inner| self.checked.analysis().owner(inner)).count()
    }

    fn outer(&self, variable: DeclId) -> String {
        let owner = self.checked.analysis().owner(variable);
        let of = owner.map(|owner| format!(" of {} (depth {})", self.name(owner), self.depth(owner)));
        self.name(variable).to_owned() + &of.unwrap_or_default()
    }

    fn part(&self, function: DeclId, area: &FrameArea, variable: Option<DeclId>) -> Part {
        let (ast, analysis) = (self.checked.ast(), self.checked.analysis());
        let (kind, text) = match variable {
            Some(outer) if analysis.owner(outer) != Some(function) => {
                let how = if area.name.ends_with(".address") { "address" } else { "value" };
                ("outer", format!("the {how} of {}", self.outer(outer)))
            }
            Some(own) => {
                let kind = if matches!(ast[own].kind, DeclKind::Parameter(_)) { "parameter" } else { "variable" };
                let aside =
                    if area.name == self.name(own) { "" } else { " (lives in a global, whose old contents wait here)" };
                (kind, format!("{} : {}{aside}", self.name(own), analysis.display(ast, analysis.declared_type(own))))
            }
            None => ("other", area.name.clone()),
        };
        Part { kind, text, span: area.span.unwrap_or_default(), offset: area.offset as u64, bytes: area.bytes as u64 }
    }
}

/// Every record type that the program writes, in source order.
pub(super) fn of_records(checked: &Checked) -> Vec<Layout> {
    let (ast, analysis) = (checked.ast(), checked.analysis());
    let declared = ast.all_declarations().filter_map(|decl| match ast[decl].kind {
        DeclKind::Type(ty)
        | DeclKind::Variable(ty)
        | DeclKind::Parameter(ty)
        | DeclKind::Function { result: ty, .. } => Some((ty, ast[ast[decl].name.name].to_owned())),
        DeclKind::Error => None,
    });
    let cast = ast.expressions().filter_map(|expr| match ast[expr].kind {
        ExprKind::Cast(_, ty) => Some((ty, "(in a cast)".to_owned())),
        _ => None,
    });
    let bytes = |cells: u64| cells.saturating_mul(CELL as u64);
    let (mut unvisited, mut layouts): (Vec<_>, Vec<Layout>) = (declared.chain(cast).collect(), Vec::new());
    while let Some((written, name)) = unvisited.pop() {
        let ty = analysis.written_type(written);
        match (&ast[written].kind, analysis.kind(ty)) {
            (TypeExprKind::Array(_, element), _) => unvisited.push((*element, name + "[]")),
            (TypeExprKind::Pointer(target), _) => unvisited.push((*target, name + "^")),
            (TypeExprKind::Record(components), TypeKind::Record(fields)) => {
                unvisited.extend(components.iter().map(|it| (it.ty, format!("{name:.100}.{}", &ast[it.name.name]))));
                let parts = fields.iter().map(|field| Part {
                    kind: "component",
                    text: format!("{} : {}", &ast[field.name().name], analysis.display(ast, field.ty())),
                    span: field.name().span,
                    offset: bytes(field.offset()),
                    bytes: bytes(analysis.cells(field.ty())),
                });
                let heading = format!("record {name}: {} bytes", bytes(analysis.cells(ty)));
                let name = format!("record {name}");
                layouts.push(Layout {
                    name,
                    span: ast[written].span,
                    heading,
                    parts: parts.collect(),
                    notes: Vec::new(),
                });
            }
            _ => {}
        }
    }
    layouts.sort_by_key(|layout| layout.span);
    layouts
}
