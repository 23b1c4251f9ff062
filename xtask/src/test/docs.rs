//! The complete programs that the README and the pages under `docs/` show.
//!
//! A `prev`, `pir` or `ct` fence that holds an entry point is a test case, with the same comments as any other.
//! A word after the language names its file. If the next fence is an `output` fence, that is what it must print.

use std::fs;
use std::path::Path;

use anyhow::Result;

use super::case::{Case, Expected};
use crate::project;

/// A fence's language, the ending of its files, and what makes a program complete.
const LANGUAGES: [(&str, &str, &str); 3] =
    [("prev", "p22", "fun main("), ("pir", "pir", "(Function main"), ("ct", "ct", "expose")];

#[derive(Debug, PartialEq)]
struct Fence<'a> {
    line: usize,
    language: &'a str,
    file: Option<&'a str>,
    text: String,
}

/// Writes the programs into `scratch`, and loads them from there.
pub(super) fn cases(scratch: &Path) -> Result<Vec<Case>> {
    let mut pages = project::files_under(&project::root().join("docs"), &["md"])?;
    pages.push(project::root().join("README.md"));
    let mut cases = Vec::new();
    for page in pages {
        let text = fs::read_to_string(&page)?;
        let fences = fences(&text);
        for (index, fence) in fences.iter().enumerate() {
            let language =
                LANGUAGES.iter().find(|(name, _, entry)| *name == fence.language && fence.text.contains(entry));
            let Some((_, ending, _)) = language else { continue };
            let folder = scratch.join(cases.len().to_string());
            let path = folder.join(fence.file.map_or(format!("shown.{ending}"), str::to_owned));
            fs::create_dir(&folder)?;
            fs::write(&path, &fence.text)?;

            let mut case = Case::load(&path)?;
            case.name = format!("{}:{}", page.strip_prefix(project::root())?.display(), fence.line);
            let output = fences.get(index + 1).filter(|next| next.language == "output");
            case.output = output.map_or(Expected::Anything, |output| Expected::Exactly(output.text.clone().into()));
            cases.push(case);
        }
    }
    Ok(cases)
}

fn fences(page: &str) -> Vec<Fence<'_>> {
    let mut lines = page.lines().zip(1..);
    let mut fences = Vec::new();
    while let Some((info, line)) = lines.find_map(|(text, line)| Some((text.strip_prefix("```")?, line))) {
        let inside = lines.by_ref().map(|(text, _)| text).take_while(|text| !text.starts_with("```"));
        let text = inside.flat_map(|text| [text, "\n"]).collect();
        let mut words = info.split_whitespace();
        fences.push(Fence { line, language: words.next().unwrap_or_default(), file: words.next(), text });
    }
    fences
}

#[test]
fn the_end_of_a_fence_opens_no_other() {
    let found = fences("Text\n```prev a.p22\nx\n```\nmore\n```\ny\n\n```\n");
    let first = Fence { line: 2, language: "prev", file: Some("a.p22"), text: "x\n".into() };
    assert_eq!(found, [first, Fence { line: 6, language: "", file: None, text: "y\n\n".into() }]);
}
