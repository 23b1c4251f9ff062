//! Declares the IR's functions and globals, before any body is lowered, and sets the entry.

use prev_ir::{Expr, FuncId, Type};
use prev_sema::TypeKind;
use prev_source::Span;
use prev_syntax::{DeclId, DeclKind};
use rustc_hash::FxHashMap;

use crate::captures::Route;
use crate::{Lowering, ir_type};

/// A nested name longer than this is made from its owner's own name, without the functions around that.
const LONGEST_PATH: usize = 100;

impl Lowering<'_> {
    /// Gives the functions that have a body, in source order.
    pub(crate) fn declare_all(&mut self) -> Vec<DeclId> {
        let ast = self.ast;
        let mut decls: Vec<DeclId> = ast.all_declarations().collect();
        decls.sort_by_key(|&decl| ast[decl].span.start());
        let mut names = Names::default();
        let mut functions = Vec::new();
        for decl in decls {
            self.ir.at(ast[decl].name.span);
            let is_outermost = self.analysis.owner(decl).is_none();
            let cells = match (&ast[decl].kind, self.captures.route(decl)) {
                (DeclKind::Function { body: Some(_), .. }, _) => {
                    let (argument, result) = self.signature(decl);
                    let name = names.unique(self, decl);
                    self.functions.insert(decl, self.ir.declare(name, argument, result));
                    functions.push(decl);
                    continue;
                }
                (DeclKind::Variable(_), _) if is_outermost && self.is_boxed(decl) => 1,
                (DeclKind::Variable(_), _) if is_outermost => self.cells(decl),
                (_, Some(Route::Global | Route::AddressInGlobal)) => 1,
                _ => continue,
            };
            let name = names.unique(self, decl);
            let global = self.ir.declare_global(name, cells, &[]);
            self.globals.insert(decl, global);
            if is_outermost && self.is_boxed(decl) {
                self.box_global(decl, global);
            }
        }
        functions
    }

    /// The IR's function for a declaration. A C function is declared only now, so one that is never called is not.
    pub(crate) fn callee(&mut self, function: DeclId) -> FuncId {
        if let Some(&declared) = self.functions.get(&function) {
            return declared;
        }
        let (argument, result) = self.signature(function);
        // C defines only the low byte of a `bool`, so the call makes the truth value.
        let result = if result == Type::BOOL { Type::INT } else { result };
        let name = self.name(function);
        let declared = self.ir.at(self.ast[function].name.span).declare_external(name, argument, result);
        self.functions.insert(function, declared);
        declared
    }

    /// The types of a function's argument, which is a tuple, and of its result.
    fn signature(&mut self, function: DeclId) -> (Type, Type) {
        let own = self.parameters(function).iter().map(|&parameter| ir_type(self.declared_kind(parameter)));
        let captured = self.captures.of(function).iter().map(|&variable| match self.captures.route(variable) {
            Some(Route::Value) => ir_type(self.declared_kind(variable)),
            _ => Type::ADDRESS,
        });
        let types: Vec<Type> = own.chain(captured).chain(vec![Type::INT; self.chain_length(function)]).collect();
        (self.ir.tuple_type(&types), ir_type(self.declared_kind(function)))
    }

    fn parameters(&self, function: DeclId) -> &[DeclId] {
        match &self.ast[function].kind {
            DeclKind::Function { parameters, .. } => parameters,
            _ => &[],
        }
    }

    pub(crate) fn entry(&mut self, main: DeclId) {
        let (mut entry, (argument, _)) = (self.functions[&main], self.signature(main));
        self.ir.at(Span::NONE);
        let (start, kind) = (self.start_checks(), self.declared_kind(main));
        // The IR would take a `char` for an exit status, so such a `main` is called by a function that drops it.
        if start.is_some() || matches!(kind, TypeKind::Char) {
            let arguments = self.ir.arg();
            let call = self.ir.call(entry, arguments);
            let status = if matches!(kind, TypeKind::Int) { call } else { self.ir.int(0) };
            let dropped = (status != call).then(|| self.ir.discard(call));
            let steps: Vec<Expr> = start.into_iter().chain(dropped).chain([self.ir.single(status)]).collect();
            let body = self.ir.sequence(&steps);
            let body = self.ir.get(body, 0);
            entry = self.ir.at(self.ast[main].name.span).declare("main.start", argument, Type::INT);
            self.ir.define(entry, body);
        }
        self.ir.set_entry(entry);
    }
}

/// Readable names that differ: `outer.inner`, and `outer.inner.2` for the next of that name.
#[derive(Default)]
struct Names {
    given: FxHashMap<DeclId, String>,
    uses: FxHashMap<String, usize>,
}

impl Names {
    /// The owner of `decl` must have been named already.
    fn unique(&mut self, lowering: &Lowering, decl: DeclId) -> &str {
        let own = lowering.name(decl);
        let mut name = match lowering.analysis.owner(decl) {
            Some(owner) if self.given[&owner].len() <= LONGEST_PATH => format!("{}.{own}", self.given[&owner]),
            Some(owner) => format!("{:.LONGEST_PATH$}.{own}", lowering.name(owner)),
            None => own.to_owned(),
        };
        let uses = self.uses.entry(name.clone()).or_default();
        *uses += 1;
        if *uses > 1 {
            name = format!("{name}.{uses}");
        }
        self.given.entry(decl).or_insert(name)
    }
}
