//! The chain of calls that a report shows, kept in two words that each function passes on.
//!
//! A call shifts its number into a word. That is plain arithmetic, so it stays right however the optimiser inlines or
//! turns recursion into loops, and mostly folds to constants. Recursive calls have a word of their own, so that a deep
//! recursion pushes out only earlier recursive calls and not the way from `main`. A function in which nothing can fail
//! takes no chain.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use prev_ir::{BinOp, Expr};
use prev_source::Span;
use prev_syntax::{Ast, DeclId, ExprId};
use rustc_hash::FxHashMap;

use super::sites::{SiteKind, Sites, pack};
use super::survey::Survey;
use crate::Lowering;

#[derive(Default)]
pub(super) struct Chains {
    /// The functions that take a chain, and the number of each.
    functions: Vec<Function>,
    numbers: FxHashMap<DeclId, u32>,
    /// What each call of such a function shifts into the two words.
    links: FxHashMap<ExprId, [Link; 2]>,
}

struct Function {
    declaration: DeclId,
    /// The calls of it from its group: the functions that both call it and are called by it. They count from 1, and 0
    /// says that the group was entered here.
    recursive: Choice,
    /// The calls of its group from outside.
    entering: Choice,
}

/// A run of sites, and the bits that it takes to pick one.
#[derive(Clone, Copy, Default)]
struct Choice {
    first: u32,
    count: u32,
    bits: u32,
}

#[derive(Clone, Copy, Default)]
struct Link {
    bits: u32,
    number: u32,
}

impl Chains {
    pub(super) fn plan(ast: &Ast, survey: &Survey, main: DeclId, sites: &mut Sites) -> Chains {
        let mut chains = Chains::default();
        let mut graph: DiGraph<(), ()> = DiGraph::new();
        let calls_of = |function| survey.calls.get(&function).into_iter().flatten();
        let mut pending = survey.may_fail.clone();
        while let Some(declaration) = pending.pop() {
            chains.numbers.entry(declaration).or_insert_with(|| {
                pending.extend(calls_of(declaration).map(|call| call.caller));
                let (recursive, entering) = Default::default();
                chains.functions.push(Function { declaration, recursive, entering });
                graph.add_node(()).index() as u32
            });
        }
        for (callee, function) in chains.functions.iter().enumerate() {
            for call in calls_of(function.declaration) {
                graph.add_edge(chains.numbers[&call.caller].into(), NodeIndex::new(callee), ());
            }
        }

        for mut group in kosaraju_scc(&graph) {
            group.sort();
            let mut outer_calls = Vec::new();
            for member in &group {
                let (function, first) = (&mut chains.functions[member.index()], sites.next());
                let callers = calls_of(function.declaration).map(|call| (call.expr, chains.numbers[&call.caller]));
                let (inner, outer): (Vec<_>, Vec<_>) =
                    callers.partition(|&(_, caller)| group.binary_search(&caller.into()).is_ok());
                let (count, bits) = (inner.len() as u32, bits_for(inner.len() as u32));
                function.recursive = Choice { first, count, bits };
                for (call, caller) in inner {
                    let number = sites.add(SiteKind::Call, caller, ast[call].span, Span::NONE) - first + 1;
                    chains.links.insert(call, [Link::default(), Link { bits, number }]);
                }
                outer_calls.extend(outer.into_iter().map(|(call, caller)| (call, caller, Link { bits, number: 0 })));
            }

            // The program starts with both words zero, so its start has to be the first choice.
            let first = sites.next();
            if group.iter().any(|member| chains.functions[member.index()].declaration == main) {
                sites.add(SiteKind::Start, 0, Span::NONE, Span::NONE);
            }
            let count = sites.next() - first + outer_calls.len() as u32;
            let bits = bits_for(count.saturating_sub(1));
            for (call, caller, recursive) in outer_calls {
                let number = sites.add(SiteKind::Call, caller, ast[call].span, Span::NONE) - first;
                chains.links.insert(call, [Link { bits, number }, recursive]);
            }
            group.iter().for_each(|member| chains.functions[member.index()].entering = Choice { first, count, bits });
        }
        chains
    }

    pub(super) fn number(&self, function: DeclId) -> u32 {
        self.numbers.get(&function).copied().unwrap_or(0)
    }

    /// The cells of the runtime's `struct prev_function` for each function.
    pub(super) fn table(&self, ast: &Ast, sites: &mut Sites) -> Vec<i64> {
        let rows = self.functions.iter().flat_map(|Function { declaration, recursive, entering }| {
            let name = sites.quote(ast[*declaration].name.span);
            [name, recursive.first, recursive.count, recursive.bits, entering.first, entering.count, entering.bits, 0]
        });
        pack(&rows.flat_map(u32::to_le_bytes).collect::<Vec<u8>>())
    }
}

fn bits_for(greatest: u32) -> u32 {
    u32::BITS - greatest.leading_zeros()
}

impl Lowering<'_> {
    /// How many parameters for a chain the function has, after all others.
    pub(crate) fn chain_length(&self, function: DeclId) -> usize {
        if self.checks.as_ref().is_some_and(|checks| checks.chains.numbers.contains_key(&function)) { 2 } else { 0 }
    }

    /// The chain that led to the function being lowered.
    pub(super) fn own_chain(&mut self) -> [Expr; 2] {
        [0, 1].map(|word| match self.frame.chain.get(word) {
            Some(&slot) => {
                let address = self.ir.slot(slot);
                self.ir.read(address)
            }
            None => self.ir.int(0),
        })
    }

    /// The arguments that pass the chain on, if the callee takes one.
    pub(crate) fn chain_for(&mut self, call: ExprId) -> Vec<Expr> {
        let Some(&links) = self.checks.as_ref().and_then(|checks| checks.chains.links.get(&call)) else {
            return Vec::new();
        };
        let words = self.own_chain().into_iter().zip(links);
        words.map(|(word, link)| if link.bits == 0 { word } else { self.shift_in(word, link) }).collect()
    }

    fn shift_in(&mut self, word: Expr, link: Link) -> Expr {
        let shifted = self.with_constant(BinOp::Shl, word, link.bits.into());
        self.with_constant(BinOp::Add, shifted, link.number.into())
    }
}
