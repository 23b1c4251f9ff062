//! Writes a diagnostic as one line of JSON.

use serde_json::{Value, json};

use crate::{Diagnostic, Sources, Span, decode::is_unprintable};

pub(super) fn render(sources: &Sources, diagnostic: &Diagnostic) -> String {
    let at = |span, fields| placed(sources, span, fields);
    let labels = diagnostic.labels().iter().map(|label| at(label.span, json!({ "message": label.message })));
    let fix = diagnostic.fix().map(|fix| {
        let edits = fix.edits.iter().map(|edit| at(edit.span, json!({ "replacement": edit.replacement })));
        json!({ "message": fix.message, "edits": edits.collect::<Value>() })
    });
    let fields = json!({
        "severity": diagnostic.severity().to_string(),
        "code": diagnostic.code(),
        "message": diagnostic.message(),
        "label": diagnostic.primary_label(),
        "related": labels.collect::<Value>(),
        "notes": diagnostic.notes(),
        "fix": fix,
    });

    // JSON lets most control characters stand as they are, but this line too may go to a terminal.
    let mut out = String::new();
    for c in at(diagnostic.span(), fields).to_string().chars() {
        if is_unprintable(c) {
            out.extend(c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")));
        } else {
            out.push(c);
        }
    }
    out + "\n"
}

/// Adds the place of `span` to an object. Its fields are null if there is none.
fn placed(sources: &Sources, span: Span, mut fields: Value) -> Value {
    let start = sources.locate(span);
    let end = sources.file(span).map(|file| file.locate(span.end()));
    fields["location"] = json!(start.map(|at| at.to_string()));
    fields["file"] = json!(start.map(|at| at.file));
    fields["line"] = json!(start.map(|at| at.line));
    fields["column"] = json!(start.map(|at| at.column));
    fields["end_line"] = json!(end.map(|at| at.line));
    fields["end_column"] = json!(end.map(|at| at.column));
    fields
}
