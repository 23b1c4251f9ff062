//! Builds declarations and types.

use prev_source::Span;

use super::Builder;
use crate::pairs::{Children, Node, Rule};
use crate::{Component, Decl, DeclId, DeclKind, ExprKind, Ident, TypeExpr, TypeExprId, TypeExprKind};

impl Builder<'_> {
    /// The declarations among the children of an item or of a `where`'s braces.
    pub(super) fn declarations(&mut self, parent: Node) -> Vec<DeclId> {
        let mut declared = Vec::new();
        let mut children = parent.children();
        while let Some(child) = children.next() {
            match child.rule() {
                Rule::type_decl | Rule::var_decl | Rule::fun_decl => declared.extend(self.declaration(child)),
                // With more stray text after it, the separator is only a symptom.
                Rule::stray_separator if children.peek().is_some_and(|next| next.rule() == Rule::stray_text) => {}
                Rule::stray_separator if self.lost => {}
                // As in a block, an earlier mistake has taken this brace.
                Rule::no_rbrace if !self.diagnostics.is_empty() => self.damage += 1,
                Rule::stray_separator => self.understood(|wording| wording.stray_separator(child)),
                _ => _ = self.intact(|builder| builder.unexpected(child, parent)),
            }
        }
        declared
    }

    /// Gives `None` if not even the name could be read.
    pub(super) fn declaration(&mut self, node: Node) -> Option<DeclId> {
        self.lost = false;
        self.nested(node, |builder| {
            if !matches!(builder.wording.word_at(node.start()), "fun" | "typ" | "var") {
                builder.understood(|wording| wording.no_declaration(node, node));
            }
            let mut children = node.children();
            let mut name = None;
            let heading = builder.intact(|builder| {
                name = builder.declared_name(&mut children, node);
                builder.heading(&mut children, node)
            });
            if name.is_none() {
                builder.skip_names(node.start()..children.peek().map_or(node.end(), Node::start));
            }
            let mut kind = heading.unwrap_or(DeclKind::Error);
            match (&mut kind, children.next()) {
                (DeclKind::Function { body, .. }, Some(mut child)) => {
                    if child.rule() == Rule::no_equals {
                        // The fix for a missing result brings its own `=`.
                        if !node.children().any(|part| part.rule() == Rule::no_result && part.is_empty()) {
                            builder.slip(true, child, node);
                        }
                        child = children.required();
                    }
                    *body = Some(match child.rule() {
                        Rule::statement_as_expr => builder.statement_as_body(child, node),
                        _ => builder.contained_expr(child, node),
                    });
                }
                (DeclKind::Variable(_), Some(child)) => builder.understood(|wording| wording.initialiser(child)),
                // The body of a function with a damaged heading can still have mistakes of its own.
                (_, Some(child)) => _ = builder.contained_expr(children.last().unwrap_or(child), node),
                (_, None) => {}
            }
            Some(builder.ast.decls.push(Decl { name: name?, kind, span: builder.span_of(node) }))
        })?
    }

    fn declared_name(&mut self, children: &mut Children, parent: Node) -> Option<Ident> {
        let node = children.required();
        match node.rule() {
            Rule::keyword_as_name => {
                self.keywords_as_names.push(self.text_of(node));
                self.understood(|wording| wording.keyword_as_name(node));
            }
            Rule::no_name => {
                self.unexpected(node, parent);
                return None;
            }
            _ => {}
        }
        if let Some(more) = children.next_of(&[Rule::more_names]) {
            self.skip_names(more.range());
            self.slip(children.peek().is_some_and(|next| next.rule() != Rule::no_colon), more, parent);
        }
        Some(self.ident(node))
    }

    /// What stands between a declaration's name and its body.
    fn heading(&mut self, children: &mut Children, node: Node) -> DeclKind {
        match node.rule() {
            Rule::type_decl => DeclKind::Type(self.introduced_type(children, node)),
            Rule::var_decl => DeclKind::Variable(self.introduced_type(children, node)),
            _ => {
                let list = children.required();
                if list.rule() == Rule::no_parameters {
                    self.slip(self.wording.word_at(list.start()) == ":", list, node);
                }
                let parameters = self.fields(list).into_iter().map(|Component { name, ty }| {
                    let span = name.span.to(self.ast[ty].span);
                    self.ast.decls.push(Decl { name, kind: DeclKind::Parameter(ty), span })
                });
                let parameters = parameters.collect();
                DeclKind::Function { parameters, result: self.result(children, node), body: None }
            }
        }
    }

    fn result(&mut self, children: &mut Children, function: Node) -> TypeExprId {
        let Some(missing) = children.next_of(&[Rule::no_result]) else { return self.type_expr(children, function) };
        if missing.is_empty() {
            self.slip(matches!(self.wording.word_at(missing.start()), "{" | "="), missing, function);
            return self.add_type(TypeExprKind::Error, self.span_of(missing));
        }
        self.slip(true, missing, function);
        self.type_expr(&mut missing.children(), missing)
    }

    /// The `name : type` pairs of a parameter list or a record type.
    fn fields(&mut self, list: Node) -> Vec<Component> {
        let mut fields = Vec::new();
        for child in list.children() {
            match child.rule() {
                Rule::field if child.is_empty() && self.wording.is_after_last_comma(child) => {
                    self.slip(true, child.children().required(), child);
                }
                Rule::field | Rule::unseparated_field => {
                    let mut parts = child.children();
                    let name = self.declared_name(&mut parts, child);
                    let ty = self.introduced_type(&mut parts, child);
                    fields.extend(name.map(|name| Component { name, ty }));
                    // The type is reported on once, with the first name.
                    for more in child.children().filter(|part| part.rule() == Rule::more_names).flat_map(Node::children)
                    {
                        let ty = self.add_type(TypeExprKind::Error, self.span_of(more));
                        fields.push(Component { name: self.ident(more), ty });
                    }
                }
                Rule::no_comma => self.slip(true, child, list),
                _ => self.unexpected(child, list),
            }
        }
        fields
    }

    /// A type after its `:` or `=`.
    fn introduced_type(&mut self, children: &mut Children, parent: Node) -> TypeExprId {
        if let Some(missing) = children.next_of(&[Rule::no_colon, Rule::no_equals]) {
            let is_mixed_up = missing.rule() == Rule::no_equals && !missing.is_empty();
            self.slip(is_mixed_up || missing.is_empty() && self.wording.could_start_type(missing), missing, parent);
        }
        self.type_expr(children, parent)
    }

    /// Takes the next type from the children of `parent`.
    pub(super) fn type_expr(&mut self, children: &mut Children, parent: Node) -> TypeExprId {
        let node = children.required();
        let built = self.nested(node, |builder| builder.plain_type(node, parent));
        let ty = built.unwrap_or_else(|| self.add_type(TypeExprKind::Error, self.span_of(node)));
        let Some(suffix) = children.next_of(&[Rule::type_suffix]) else { return ty };
        if self.text_of(node) == "array" {
            self.lose_track(|wording| wording.no_declaration(suffix, parent));
        }
        self.understood(|wording| wording.type_suffix(node, suffix));
        let text = self.text_of(suffix);
        let kind = match text.trim_matches(['[', ']']).parse() {
            Ok(length) => TypeExprKind::Array(self.add_expr(ExprKind::Int(length), self.span_of(suffix)), ty),
            _ if matches!(text, "*" | "^") => TypeExprKind::Pointer(ty),
            _ => TypeExprKind::Error,
        };
        self.add_type(kind, self.span_of(node).to(self.span_of(suffix)))
    }

    fn plain_type(&mut self, node: Node, parent: Node) -> TypeExprId {
        let mut children = node.children();
        let kind = match node.rule() {
            Rule::atomic_type => match self.text_of(node) {
                "int" => TypeExprKind::Int,
                "char" => TypeExprKind::Char,
                "bool" => TypeExprKind::Bool,
                _ => TypeExprKind::Void,
            },
            Rule::name => TypeExprKind::Named(self.ident(node).name),
            Rule::pointer_type => TypeExprKind::Pointer(self.type_expr(&mut children, node)),
            Rule::array_type => {
                let length = self.expr(children.required(), node);
                while let Some(mistake) = children.next_of(&[Rule::no_rbracket, Rule::token]) {
                    self.unexpected(mistake, node);
                }
                TypeExprKind::Array(length, self.type_expr(&mut children, node))
            }
            Rule::record_type | Rule::enclosed_type if self.wording.is_enumeration(node) => {
                self.skip_names(node.range());
                self.lose_track(|wording| wording.enumeration(node));
                TypeExprKind::Error
            }
            Rule::record_type => TypeExprKind::Record(self.fields(node).into()),
            Rule::enclosed_type => {
                let inner = self.type_expr(&mut children, node);
                self.leftovers(children, node);
                return inner;
            }
            _ => {
                self.unexpected(node, parent);
                TypeExprKind::Error
            }
        };
        self.add_type(kind, self.span_of(node))
    }

    fn add_type(&mut self, kind: TypeExprKind, span: Span) -> TypeExprId {
        self.ast.types.push(TypeExpr { kind, span })
    }
}
