//! The long explanation of a diagnostic's code.

use std::fmt;

/// What `prevc explain` says about a code. Each crate lists its own in a constant `EXPLANATIONS`.
///
/// Displays as the whole page, wrapped for a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Explanation {
    code: &'static str,
    title: &'static str,
    text: &'static str,
    examples: Option<(&'static str, &'static str)>,
}

const PAGE_WIDTH: usize = 80;

impl Explanation {
    /// An explanation with a title of a few words. Each line of `text` is a paragraph.
    #[doc(hidden)]
    pub const fn new(code: &'static str, title: &'static str, text: &'static str) -> Explanation {
        Explanation { code, title, text, examples: None }
    }

    /// Adds two whole programs: one that gets this code, and the same one mended.
    #[must_use]
    #[doc(hidden)]
    pub const fn with_examples(self, wrong: &'static str, right: &'static str) -> Explanation {
        Explanation { examples: Some((wrong, right)), ..self }
    }

    /// The code that is explained.
    pub fn code(&self) -> &'static str {
        self.code
    }

    /// The kind of mistake, in a few words.
    pub fn title(&self) -> &'static str {
        self.title
    }

    /// A program that gets this code. A limit that only a huge program reaches has none.
    pub fn wrong(&self) -> Option<&'static str> {
        self.examples.map(|(wrong, _)| wrong)
    }

    /// The wrong program, mended.
    pub fn right(&self) -> Option<&'static str> {
        self.examples.map(|(_, right)| right)
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}", self.code, self.title)?;
        for paragraph in self.text.lines().filter(|line| !line.is_empty()) {
            let mut width = PAGE_WIDTH;
            for word in paragraph.split_whitespace() {
                let fits = width + 1 + word.len() <= PAGE_WIDTH;
                width = if fits { width + 1 + word.len() } else { word.len() };
                write!(f, "{}{word}", if fits { ' ' } else { '\n' })?;
            }
            writeln!(f)?;
        }
        for (heading, program) in [("Wrong", self.wrong()), ("Right", self.right())] {
            let Some(program) = program else { continue };
            writeln!(f, "\n{heading}:\n")?;
            program.trim_matches('\n').lines().try_for_each(|line| writeln!(f, "    {line}"))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_has_paragraphs_and_both_examples() {
        let page = Explanation::new("E9", "title", "One.\nTwo words.").with_examples("a\nb", "c").to_string();
        assert_eq!(page, "E9: title\n\nOne.\n\nTwo words.\n\nWrong:\n\n    a\n    b\n\nRight:\n\n    c\n");
    }
}
