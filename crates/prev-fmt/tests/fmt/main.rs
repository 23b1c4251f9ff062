//! Tests of the formatter, from text to text.

mod properties;
mod style;

fn formatted(text: &str) -> String {
    prev_fmt::format_text(text).unwrap_or_else(|errors| panic!("{}\n{text}", errors[0]))
}
