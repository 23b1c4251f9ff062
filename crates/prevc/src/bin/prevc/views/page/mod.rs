//! One HTML file with all forms of a program. `page.js` draws it from the data that is gathered here.

use std::collections::HashMap;

use prev_asm::Trace;
use prev_ir::Dataflow;
use prev_opt::Report;
use prev_source::{Sources, Span};
use prevc::{Language, Options};
use serde_json::{Value, json};

use super::frames::{self, Layout};
use super::{Rows, typed_rows};
use crate::session::{Failure, Session};

pub(crate) fn page(session: &mut Session, options: Options) -> Result<String, Failure> {
    let options = options.needs_no_main();
    let program = session.lower(&options)?;
    let plain = Dataflow::from_program(&program)?;
    let keep_all = |optimiser: prev_opt::Options| {
        prev_opt::pass_names().into_iter().fold(optimiser.remarks(true), prev_opt::Options::dump_after)
    };
    let (flow, report) = prevc::optimise(&program, &options.clone().optimiser(keep_all))?;
    let traces = options.inspect(&flow)?;

    let sources = &session.sources;
    let (mut tree, mut layouts) = (Vec::new(), Vec::new());
    if Language::of(sources)? == Language::Prev {
        let checked = prev_sema::analyse(sources)?;
        tree = typed_rows(sources, &checked, |_| String::new());
        layouts = frames::of_functions(sources, &checked, options.target())?;
        layouts.extend(frames::of_records(&checked));
    }
    let mut packer = Packer::new(sources);
    let assembly: Rows =
        traces.iter().flat_map(|trace| &trace.assembly).filter(|(_, row)| !is_bookkeeping(row)).cloned().collect();
    let (steps, listings) = packer.steps(&plain, &report);
    let remarks = report.remarks().iter().map(|it| {
        json!({ "line": packer.line(it.span()), "pass": it.pass(), "message": it.message(), "assumption": it.assumption() })
    });
    let file = |file: &prev_source::SourceFile| json!({ "name": file.name(), "lines": file.text().lines().collect::<Vec<_>>() });
    let mut data = json!({
        "target": options.target().name(),
        "files": sources.files().iter().map(file).collect::<Value>(),
        "remarks": remarks.collect::<Value>(),
        "tree": packer.rows(&tree),
        "assembly": packer.rows(&assembly),
        "steps": steps,
        "listings": listings,
        "layouts": layouts.iter().map(|layout| packer.layout(layout)).collect::<Value>(),
        "allocations": traces.iter().filter_map(|trace| packer.allocation(trace)).collect::<Value>(),
    });
    data["texts"] = packer.texts.into();
    // Without a `<`, nothing in a program can end the element that holds it.
    let data = data.to_string().replace('<', "\\u003c");
    let (style, script) = (include_str!("page.css"), include_str!("page.js"));
    Ok(format!(include_str!("page.html"), style = style, data = data, script = script))
}

/// Whether a line of assembly only serves the linker or a debugger.
fn is_bookkeeping(row: &str) -> bool {
    ["\t.cfi_", "\t.type", "\t.size", "\t.p2align", "\t.loc"].iter().any(|directive| row.starts_with(directive))
}

/// Keeps the data small: most rows are the same from pass to pass, so each text is written once.
struct Packer<'a> {
    sources: &'a Sources,
    /// For each file, its first offset and how many lines come before it.
    files: Vec<(u32, usize)>,
    texts: Vec<String>,
    numbers: HashMap<String, usize>,
}

impl<'a> Packer<'a> {
    fn new(sources: &'a Sources) -> Packer<'a> {
        let files = sources.files().iter().scan(0, |lines, file| {
            Some((file.span(0, 0).start(), std::mem::replace(lines, *lines + file.text().lines().count())))
        });
        Packer { sources, files: files.collect(), texts: Vec::new(), numbers: HashMap::new() }
    }

    /// Counts from 1 through all files. 0 is no line.
    fn line(&self, span: Span) -> usize {
        let before = self.files.iter().rfind(|&&(start, _)| start <= span.start());
        before.zip(self.sources.locate(span)).map_or(0, |(&(_, lines), place)| lines + place.line() as usize)
    }

    /// For each row, its line and the number of its text.
    fn rows(&mut self, rows: &[(Span, String)]) -> Vec<[usize; 2]> {
        let pack = |(span, text): &(Span, String)| {
            let number = *self.numbers.entry(text.clone()).or_insert_with(|| {
                self.texts.push(text.clone());
                self.texts.len() - 1
            });
            [self.line(*span), number]
        };
        rows.iter().map(pack).collect()
    }

    /// The program after each pass, as the name of each function and the number of its listing; and those listings.
    fn steps(&mut self, plain: &Dataflow, report: &Report) -> (Value, Vec<Vec<[usize; 2]>>) {
        let (mut listings, mut latest) = (Vec::new(), HashMap::<String, (Rows, usize)>::new());
        let forms = [("front end", plain)].into_iter().chain(report.dumps().iter().map(|(pass, flow)| (*pass, flow)));
        let steps = forms.map(|(pass, flow)| {
            let functions = flow.rows(false).into_iter().map(|(name, rows)| {
                if latest.get(&name).is_none_or(|(before, _)| *before != rows) {
                    listings.push(self.rows(&rows));
                    latest.insert(name.clone(), (rows, listings.len() - 1));
                }
                json!([name, latest[&name].1])
            });
            json!({ "pass": pass, "functions": functions.collect::<Value>() })
        });
        (steps.collect(), listings)
    }

    fn layout(&self, layout: &Layout) -> Value {
        let parts = layout.parts.iter().map(|it| {
            json!({ "kind": it.kind, "text": it.text, "line": self.line(it.span), "offset": it.offset, "bytes": it.bytes })
        });
        let (Layout { name, heading, notes, .. }, line) = (layout, self.line(layout.span));
        json!({ "name": name, "line": line, "heading": heading, "notes": notes, "parts": parts.collect::<Value>() })
    }

    fn allocation(&mut self, trace: &Trace) -> Option<Value> {
        let (_, rows) = trace.stages.iter().find(|(stage, _)| *stage == "instructions")?;
        let pieces = trace.live_ranges.iter().flat_map(|range| {
            range.pieces.iter().map(|(rows, place)| json!([range.value, rows.start(), rows.end(), place]))
        });
        let (name, line) = (&trace.name, self.line(trace.span));
        Some(json!({ "name": name, "line": line, "rows": self.rows(rows), "pieces": pieces.collect::<Value>() }))
    }
}
