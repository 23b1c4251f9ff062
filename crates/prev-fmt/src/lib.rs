//! The formatter of PREV'22. Knows nothing of names or types.
//!
//! Invariants, checked before any result is given:
//! - Only the white space between tokens and comments changes, and the syntax tree stays the same.
//! - Formatting the result changes nothing.
//!
//! `style` walks the tree and gives each gap between two tokens a rule, and `print` picks the gaps that become line
//! ends. A pretty-printing library would write the text anew; edits to the gaps leave every other byte as it was saved.
//!
//! ```
//! let tidy = prev_fmt::format_text("fun twice(n:int):int=n+n # Wraps.").expect("the syntax is right");
//! assert_eq!(tidy, "fun twice(n : int) : int = n + n   # Wraps.\n");
//! ```

mod layout;
mod print;
mod style;

use prev_source::{Diagnostic, Edit, Explanation, SourceFile, Sources};
use prev_syntax::{Ast, Token};

pub use prev_source;

/// The codes that this crate reports, beyond those of the parser.
pub const EXPLANATIONS: &[Explanation] = &[Explanation::new(
    "E0005",
    "a file that cannot be formatted safely",
    "Before it changes a file, the formatter checks that the result has the same tokens, comments and syntax tree, and \
     that a second run would change nothing. This file failed the check, and was left alone. That is a bug in prevc: \
     please report it, with the file.",
)];

/// Formats a text.
///
/// # Errors
/// As for [`edits`].
pub fn format_text(text: &str) -> Result<String, Vec<Diagnostic>> {
    let bytes = format(Sources::new().add("<text>", text).map_err(|error| vec![error])?)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The bytes to save for a file once it is formatted, in its own encoding and with its own line ends.
///
/// # Errors
/// As for [`edits`].
pub fn format(file: &SourceFile) -> Result<Vec<u8>, Vec<Diagnostic>> {
    edits(file).map(|edits| file.edited(&edits))
}

/// The changes that format a file, in source order. There are none if it is formatted already.
///
/// # Errors
/// The file's syntax mistakes, or E0005 if the result fails its check.
pub fn edits(file: &SourceFile) -> Result<Vec<Edit>, Vec<Diagnostic>> {
    let original = Parsed::new(file)?;
    let edits = original.edits();
    if !edits.is_empty() {
        let mut sources = Sources::new();
        let formatted = sources.add(file.name(), file.edited(&edits)).map_err(|error| vec![error])?;
        if !Parsed::new(formatted).is_ok_and(|result| result.is_same_as(&original) && result.edits().is_empty()) {
            let error = Diagnostic::error("E0005", file.span(0, 0), "this file cannot be formatted safely");
            return Err(vec![error.with_note("this is a bug in prevc; please report it, with the file")]);
        }
    }
    Ok(edits)
}

/// A file without syntax mistakes.
struct Parsed<'a> {
    file: &'a SourceFile,
    ast: Ast,
    tokens: Vec<Token>,
}

impl<'a> Parsed<'a> {
    fn new(file: &'a SourceFile) -> Result<Parsed<'a>, Vec<Diagnostic>> {
        let (ast, mistakes) = prev_syntax::parse_file(file);
        if mistakes.is_empty() { Ok(Parsed { file, ast, tokens: prev_syntax::tokens(file) }) } else { Err(mistakes) }
    }

    fn edits(&self) -> Vec<Edit> {
        let mut layout = layout::Layout::new(self.file, &self.tokens);
        style::apply(&self.ast, &mut layout);
        print::edits(self.file, &layout)
    }

    fn is_same_as(&self, other: &Parsed) -> bool {
        self.spellings().eq(other.spellings()) && self.ast.to_string() == other.ast.to_string()
    }

    fn spellings(&self) -> impl Iterator<Item = &str> {
        self.tokens.iter().map(|token| self.file.slice(token.span))
    }
}

#[test]
fn the_check_sees_a_changed_token_or_comment() {
    let mut sources = Sources::new();
    for text in ["var a : int # b", "var  a:int# b\n", "var a : (int) # b", "var a : int # c"] {
        sources.add("f", text).unwrap();
    }
    let parsed: Vec<Parsed> = sources.files().iter().map(|file| Parsed::new(file).unwrap()).collect();
    assert_eq!(parsed.iter().map(|other| other.is_same_as(&parsed[0])).collect::<Vec<_>>(), [true, true, false, false]);
}
