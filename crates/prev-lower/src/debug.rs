//! Describes functions, variables and types as the source has them, for a debugger.

use std::cmp::Reverse;

use prev_ir::debug::{self, Component, DebugInfo, Scope, SourceType, TypeRef, Variable};
use prev_sema::{Analysis, Type, TypeKind};
use prev_source::internal::deep;
use prev_source::{Sources, Span};
use prev_syntax::{Ast, DeclId, DeclKind, ExprId, ExprKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Lowering;
use crate::frame::Home;

pub(crate) struct Describer<'a> {
    ast: &'a Ast,
    analysis: &'a Analysis,
    info: DebugInfo,
    types: FxHashMap<Type, TypeRef>,
    /// The types whose description has begun and not ended.
    open: FxHashSet<Type>,
    /// The records that lack their components yet.
    records: Vec<(usize, Type)>,
    /// The variables of outer functions that each function names.
    outer_variables: FxHashMap<DeclId, Vec<DeclId>>,
}

impl<'a> Describer<'a> {
    pub(crate) fn new(ast: &'a Ast, analysis: &'a Analysis, sources: &Sources) -> Describer<'a> {
        let (mut outer_variables, mut seen) = (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default());
        for reference in analysis.references() {
            let variable = reference.declaration();
            if let (Some(owner), Some(user)) = (analysis.owner(variable), reference.function())
                && owner != user
                && matches!(ast[variable].kind, DeclKind::Variable(_) | DeclKind::Parameter(_))
                && seen.insert((user, variable))
            {
                outer_variables.entry(user).or_default().push(variable);
            }
        }
        let info = DebugInfo { sources: sources.clone(), ..DebugInfo::default() };
        let (types, open, records) = Default::default();
        Describer { ast, analysis, info, types, open, records, outer_variables }
    }

    fn variable(&mut self, variable: DeclId, home: Home) -> Variable {
        let (name, ty) = (self.ast[variable].name, self.ty(self.analysis.declared_type(variable)));
        let (Home::In(storage) | Home::Behind(storage)) = home;
        let is_indirect = matches!(home, Home::Behind(_));
        Variable { name: self.ast[name.name].to_owned(), span: name.span, ty, storage, is_indirect }
    }

    fn ty(&mut self, ty: Type) -> TypeRef {
        if let Some(&known) = self.types.get(&ty) {
            return known;
        }
        // A debugger would follow `typ p = ^p` for ever, so such a circle ends in `^void`.
        if !self.open.insert(ty) {
            return matches!(self.analysis.kind(ty), TypeKind::Pointer(_)).then(|| self.add(SourceType::Pointer(None)));
        }
        let name = self.analysis.type_name(ty).map(|decl| self.ast[self.ast[decl].name.name].to_owned());
        let described = deep(|| match *self.analysis.kind(ty) {
            TypeKind::Void | TypeKind::Error => None,
            TypeKind::Int => Some(SourceType::Int),
            TypeKind::Char => Some(SourceType::Char),
            TypeKind::Bool => Some(SourceType::Bool),
            TypeKind::Pointer(target) => Some(SourceType::Pointer(self.ty(target))),
            TypeKind::Array(length, element) => Some(SourceType::Array {
                length,
                element: self.ty(element),
                element_cells: self.analysis.cells(element),
            }),
            TypeKind::Record(_) => {
                self.records.push((self.info.types.len(), ty));
                Some(SourceType::Record { name: name.clone(), cells: self.analysis.cells(ty), components: Vec::new() })
            }
        });
        let plain = described.map(|described| self.add(described));
        let named = name.map(|name| self.add(SourceType::Named(name, plain))).or(plain);
        self.open.remove(&ty);
        self.types.insert(ty, named);
        named
    }

    fn add(&mut self, ty: SourceType) -> usize {
        self.info.types.push(ty);
        self.info.types.len() - 1
    }

    fn finish(mut self) -> DebugInfo {
        while let Some((index, ty)) = self.records.pop() {
            let TypeKind::Record(fields) = self.analysis.kind(ty) else { continue };
            let described = fields.iter().map(|field| Component {
                name: self.ast[field.name().name].to_owned(),
                ty: self.ty(field.ty()),
                offset: field.offset(),
            });
            let described = described.collect();
            if let SourceType::Record { components, .. } = &mut self.info.types[index] {
                *components = described;
            }
        }
        self.info
    }
}

impl Lowering<'_> {
    /// Describes the function that has just been lowered, while its frame is still there.
    pub(crate) fn describe_function(&mut self, function: DeclId, parameters: &[DeclId], body: ExprId) {
        let Some(mut describer) = self.describer.take() else { return };
        let mut described = debug::Function {
            name: self.name(function).to_owned(),
            result: describer.ty(self.analysis.declared_type(function)),
            end: self.end_of(body),
            parameters: self.describe_all(&mut describer, parameters),
            ..debug::Function::default()
        };
        for &scope in &self.frame.scopes {
            let ExprKind::Where(_, decls) = &self.ast[scope].kind else { continue };
            let variables = self.describe_all(&mut describer, decls);
            if scope == body {
                described.variables = variables;
            } else if !variables.is_empty() {
                described.scopes.push(Scope { span: self.ast[scope].span, variables });
            }
        }
        described.scopes.sort_by_key(|scope| (scope.span.start(), Reverse(scope.span.end())));
        let outer = describer.outer_variables.remove(&function).unwrap_or_default();
        described.variables.extend(self.describe_all(&mut describer, &outer));
        describer.info.functions.insert(self.ast[function].name.span, described);
        self.describer = Some(describer);
    }

    pub(crate) fn finish_description(&mut self) {
        if let Some(mut describer) = self.describer.take() {
            describer.info.globals = self.describe_all(&mut describer, self.ast.declarations());
            describer.info.has_tags = self.checks.is_some();
            *self.ir.debug_info_mut() = describer.finish();
        }
    }

    /// The variables among the declarations.
    fn describe_all(&self, describer: &mut Describer, decls: &[DeclId]) -> Vec<Variable> {
        let is_variable =
            |decl: &&DeclId| matches!(self.ast[**decl].kind, DeclKind::Variable(_) | DeclKind::Parameter(_));
        decls.iter().filter(is_variable).map(|&variable| describer.variable(variable, self.home(variable))).collect()
    }

    /// The last character of a function's body, without its `where`s.
    pub(crate) fn end_of(&self, mut body: ExprId) -> Span {
        while let ExprKind::Where(inner, _) = self.ast[body].kind {
            body = inner;
        }
        let end = self.ast[body].span.end();
        Span::new(end - 1, end)
    }
}
