//! Draws the dataflow form for Graphviz: regions as nested boxes labelled with their assumptions, instructions as
//! nodes, an arrow from each value to its uses, and a dashed one from each effect to the next.

use std::fmt::{Arguments, Write};

use cranelift_entity::SecondaryMap;
use prev_source::internal::deep;

use super::display::{Speller, Symbols};
use super::{Assumption, Dataflow, Linkage, Op, Region, Value};

impl Dataflow {
    /// The program as a graph in Graphviz's `dot` language.
    pub fn to_dot(&self) -> String {
        let symbols = Symbols::new(self);
        let mut graph = Graph { boxes: String::new(), arrows: String::new(), count: 0 };
        for (id, function) in self.functions.iter().filter(|(_, function)| function.linkage != Linkage::External) {
            let speller = Speller::new(&symbols, function);
            let mut artist = Artist { graph: &mut graph, speller, sources: SecondaryMap::new() };
            artist.region(&function.body, &format!("InFunc {}", symbols.functions[id]), None);
        }
        format!(
            "digraph program {{\n\
             graph [fontname=Helvetica, labeljust=l, style=\"rounded,filled\", color=gray50, ranksep=0.3]\n\
             node [fontname=Courier, shape=box, style=filled, fillcolor=white, height=0.3]\n\
             edge [arrowsize=0.6]\n\
             {}{}}}\n",
            graph.boxes, graph.arrows
        )
    }
}

struct Graph {
    boxes: String,
    /// Kept for the end, since an arrow that is written inside a box draws both its nodes into that box.
    arrows: String,
    count: usize,
}

fn line(text: &mut String, line: Arguments) {
    writeln!(text, "{line}").expect("writing to a string cannot fail");
}

/// Draws one function. Names are identifiers, so no label needs escaping.
struct Artist<'a> {
    graph: &'a mut Graph,
    speller: Speller<'a>,
    /// The node that defines each computed value.
    sources: SecondaryMap<Value, Option<usize>>,
}

impl Artist<'_> {
    /// Draws a region that is entered from the node `owner`, and gives the node at which it ends.
    fn region(&mut self, region: &Region, title: &str, owner: Option<usize>) -> usize {
        let colour = match region.assumption {
            Assumption::InFunc => "#f4f4f4",
            Assumption::InLoop => "#dcebfa",
            Assumption::InIf(true) => "#e0f3dc",
            Assumption::InIf(false) | Assumption::InDefault => "#fbe6e0",
            Assumption::InSwitch(_) => "#fdf3d3",
        };
        let cluster = self.graph.count;
        self.graph.count += 1;
        line(
            &mut self.graph.boxes,
            format_args!("subgraph cluster{cluster} {{ label=\"{title}\" fillcolor=\"{colour}\""),
        );
        let mut last = owner;
        if !region.params.is_empty() {
            let label = self.speller.list(&region.params);
            let params = self.node(&label, "ellipse", &[], &region.params);
            self.order(last.replace(params), params);
        }
        for inst in &region.insts {
            if inst.regions.is_empty() {
                let label = self.speller.inst(inst);
                let node = self.node(&label, "box", &inst.args, &inst.results);
                if !matches!(inst.op, Op::Binary(_) | Op::Select) {
                    self.order(last.replace(node), node);
                }
            } else {
                last = Some(deep(|| self.owner(inst, last)));
            }
        }
        let label = self.speller.ending(region).unwrap_or_else(|| "end".to_owned());
        let end = self.node(&label, "ellipse", &region.yields, &[]);
        self.order(last, end);
        line(&mut self.graph.boxes, format_args!("}}"));
        end
    }

    /// Draws an instruction with regions as a node that enters them and one that joins them, and gives the second.
    fn owner(&mut self, inst: &super::Inst, last: Option<usize>) -> usize {
        let operands = self.speller.list(&inst.args);
        let head = self.node(&format!("{:?} {operands}", inst.op).to_lowercase(), "hexagon", &inst.args, &[]);
        self.order(last, head);
        let draw = |region: &Region| {
            let title = match region.assumption {
                Assumption::InIf(holds) => format!("InIf {holds} {operands}"),
                Assumption::InSwitch(case) => format!("InSwitch {case} {operands}"),
                other => format!("{other:?} {operands}"),
            };
            self.region(region, &title, Some(head))
        };
        let ends: Vec<usize> = inst.regions.iter().map(draw).collect();
        let label = self.speller.list(&inst.results);
        let join = self.node(&label, if label.is_empty() { "point" } else { "ellipse" }, &[], &inst.results);
        ends.into_iter().for_each(|end| self.order(Some(end), join));
        join
    }

    fn node(&mut self, label: &str, shape: &str, uses: &[Value], defines: &[Value]) -> usize {
        let node = self.graph.count;
        self.graph.count += 1;
        line(&mut self.graph.boxes, format_args!("n{node} [label=\"{label}\", shape={shape}]"));
        let mut sources: Vec<usize> = uses.iter().filter_map(|&value| self.sources[value]).collect();
        sources.sort_unstable();
        sources.dedup();
        sources.iter().for_each(|source| line(&mut self.graph.arrows, format_args!("n{source} -> n{node}")));
        defines.iter().for_each(|&value| self.sources[value] = Some(node));
        node
    }

    fn order(&mut self, earlier: Option<usize>, later: usize) {
        if let Some(earlier) = earlier {
            line(&mut self.graph.arrows, format_args!("n{earlier} -> n{later} [style=dashed, color=gray50, weight=4]"));
        }
    }
}
