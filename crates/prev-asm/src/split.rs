//! Cuts the text of a program into files that can be assembled at the same time.
//!
//! Functions refer to each other and to the data only by symbols, so each cut lies between two functions, and the
//! data goes with the last of them. Linked in their order, the parts lay out code and data as the whole would.

use crate::shared::data::NEAR_GLOBALS;
use crate::shared::symbols::VECTORS;
use crate::stages::print::HEADING_END;

/// What ends every program.
pub(crate) const STACK_NOTE: &str = "\n\t.section\t.note.GNU-stack,\"\",@progbits\n";

/// The labels that all functions may use, and their symbols. A label does not reach beyond its file.
const SHARED_LABELS: [(&str, &str); 2] = [(NEAR_GLOBALS, "prev.globals"), (VECTORS, "prev.vectors")];

/// Cuts what [`emit`](crate::emit) wrote into at most `most` parts of about the same length, for one executable.
///
/// Gives nothing if the text has to stay whole: it has one function, or debug information, whose one unit spans all
/// code, or it does not start and end as `emit` has it.
pub fn split(assembly: &str, most: usize) -> Option<Vec<String>> {
    let first = next_function(assembly, 0)?;
    let header = &assembly[..first];
    let is_plain = |line: &str| line == "\t.text" || line.starts_with("\t.option");
    if !header.lines().all(is_plain) || !assembly.ends_with(STACK_NOTE) {
        return None;
    }
    // The linker believes a note only if every object has it.
    let (body, notes) = assembly[first..].split_at(assembly[first..].find("\n\t.section\t.note.")?);

    let mut cuts = vec![0];
    cuts.extend((1..most).map_while(|part| next_function(body, body.len() / most * part)));
    cuts.push(body.len());
    cuts.dedup();
    let parts = cuts.windows(2).map(|ends| [header, &with_shared_symbols(&body[ends[0]..ends[1]]), notes].concat());
    (cuts.len() > 2).then(|| parts.collect())
}

/// The start of the first function whose heading ends after `from`.
fn next_function(text: &str, from: usize) -> Option<usize> {
    let from = text.floor_char_boundary(from);
    text[..from + text[from..].find(HEADING_END)?].rfind("\n# ")
}

/// Lets the other parts see what this one defines. The symbols have a dot, so they clash with none of C's, and they are
/// hidden, so they do not leave the executable.
fn with_shared_symbols(part: &str) -> String {
    let typed = part.split("\n\t.type\t").skip(1).filter_map(|rest| rest.split_once(',')).map(|(symbol, _)| symbol);
    let mut symbols: Vec<&str> = typed.filter(|symbol| symbol.contains('.')).collect();
    let mut text = part.to_owned();
    for (label, symbol) in SHARED_LABELS.into_iter().filter(|(label, _)| part.contains(label)) {
        text = text.replace(label, symbol);
        symbols.push(symbol);
    }
    text.extend(symbols.into_iter().flat_map(|symbol| ["\t.globl\t", symbol, "\n\t.hidden\t", symbol, "\n"]));
    text
}
