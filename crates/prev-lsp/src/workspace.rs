//! The open files, and the programs that they belong to.
//!
//! A comment `# with: a.p22 b.p22` at the start of a line names other files of the same program. A file that is so
//! named, by an open file or by one in its own folder, is checked as a part of that program.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Uri};
use prev_source::{Diagnostic, MAX_SOURCE_BYTES, Sources};
use prev_syntax::Reparser;

use crate::program::{self, File, Program};
use crate::{CheckOther, paths};

const DIRECTIVE: &str = "# with:";

pub(crate) struct Workspace {
    documents: BTreeMap<PathBuf, Document>,
    /// For each closed file beside an open one, the files that it names.
    neighbours: BTreeMap<PathBuf, Vec<PathBuf>>,
    /// The programs that have been checked since their files last changed.
    checked: HashMap<Vec<PathBuf>, Rc<Program>>,
    /// For each program, by its first file, what makes the next parse quick.
    parsers: HashMap<PathBuf, Reparser>,
    check_other: CheckOther,
}

/// An open file.
struct Document {
    uri: Uri,
    version: i32,
    text: String,
    /// `ct` or `pir`, unless it is PREV'22.
    other_language: Option<&'static str>,
    named: Vec<PathBuf>,
}

impl Workspace {
    pub(crate) fn new(check_other: CheckOther) -> Workspace {
        Workspace {
            documents: BTreeMap::new(),
            neighbours: BTreeMap::new(),
            checked: HashMap::new(),
            parsers: HashMap::new(),
            check_other,
        }
    }

    pub(crate) fn open(&mut self, item: TextDocumentItem) {
        let path = paths::of_uri(&item.uri);
        let is_in = |language: &&str| {
            paths::has_ending(&path, language) || item.language_id.strip_prefix("prev-") == Some(language)
        };
        let (other_language, named) = (["ct", "pir"].into_iter().find(is_in), named_files(&path, &item.text));
        let document = Document { uri: item.uri, version: item.version, text: item.text, other_language, named };
        self.documents.insert(path, document);
        self.reread_disk();
    }

    pub(crate) fn change(&mut self, path: &Path, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let Some(document) = self.documents.get_mut(path) else { return };
        for change in changes {
            match change.range {
                Some(range) => document.text.replace_range(bytes_of(&document.text, range), &change.text),
                None => document.text = change.text,
            }
        }
        (document.version, document.named) = (version, named_files(path, &document.text));
        self.checked.retain(|files, _| !files.iter().any(|file| file == path));
    }

    pub(crate) fn close(&mut self, path: &Path) {
        self.documents.remove(path);
        self.parsers.remove(path);
        self.reread_disk();
    }

    pub(crate) fn reread_disk(&mut self) {
        let mut folders: Vec<&Path> =
            self.open_paths().filter(|path| path.is_absolute()).filter_map(Path::parent).collect();
        folders.sort();
        folders.dedup();
        let files = folders.into_iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path());
        let closed = files.filter(|path| paths::has_ending(path, "p22") && !self.documents.contains_key(path));
        let named = closed.filter_map(|path| Some((path.clone(), named_files(&path, &read(&path)?))));
        self.neighbours = named.collect();
        self.checked.clear();
    }

    pub(crate) fn open_paths(&self) -> impl Iterator<Item = &Path> {
        self.documents.keys().map(PathBuf::as_path)
    }

    /// Every program that holds the file. The first is the one in which the file is shown.
    pub(crate) fn programs_with(&mut self, path: &Path) -> Vec<Rc<Program>> {
        self.file_lists_with(path).into_iter().map(|files| self.program(files)).collect()
    }

    pub(crate) fn program_of(&mut self, path: &Path) -> Rc<Program> {
        let files = self.file_lists_with(path).swap_remove(0);
        self.program(files)
    }

    fn file_lists_with(&self, path: &Path) -> Vec<Vec<PathBuf>> {
        if self.documents.get(path).is_some_and(|document| document.other_language.is_some()) {
            return vec![vec![path.to_owned()]];
        }
        let open = self.documents.iter().filter(|(_, document)| document.other_language.is_none());
        let known = open.map(|(root, document)| (root, &document.named)).chain(&self.neighbours);
        let roots = known.filter(|(_, named)| !named.is_empty()).map(|(root, _)| root.as_path());
        let mut lists: Vec<Vec<PathBuf>> = Vec::new();
        for files in roots.chain([path]).map(|root| self.reached_from(root)) {
            let holds = |whole: &[PathBuf], part: &[PathBuf]| part.iter().all(|file| whole.contains(file));
            if files.iter().any(|file| file == path) && !lists.iter().any(|list| holds(list, &files)) {
                lists.retain(|list| !holds(&files, list));
                lists.push(files);
            }
        }
        lists
    }

    /// A file, those that it names, those that they name, and so on.
    fn reached_from(&self, root: &Path) -> Vec<PathBuf> {
        let (mut files, mut done) = (vec![root.to_owned()], 0);
        while let Some(path) = files.get(done) {
            let known = self.documents.get(path).map(|document| &document.named).or(self.neighbours.get(path));
            for named in known.cloned().unwrap_or_else(|| named_files(path, &read(path).unwrap_or_default())) {
                if !files.contains(&named) {
                    files.push(named);
                }
            }
            done += 1;
        }
        files
    }

    fn program(&mut self, files: Vec<PathBuf>) -> Rc<Program> {
        if let Some(program) = self.checked.get(&files) {
            return program.clone();
        }
        let program = Rc::new(self.check(&files));
        // Lists come and go as a directive is typed.
        self.checked.retain(|other, _| other[0] != files[0]);
        self.checked.insert(files, program.clone());
        program
    }

    fn check(&mut self, list: &[PathBuf]) -> Program {
        let (mut sources, mut files, mut refusals) = (Sources::new(), Vec::new(), Vec::new());
        let other_language = self.documents.get(&list[0]).and_then(|document| document.other_language);
        for path in list {
            let document = self.documents.get(path);
            let uri = document.map(|document| document.uri.clone()).or_else(|| paths::to_uri(path));
            let text = document.map(|document| document.text.clone()).or_else(|| read(path));
            let (Some(uri), Some(text)) = (uri, text) else { continue };
            let name = other_language.map_or(path.clone(), |ending| path.with_extension(ending));
            if let Err(too_large) = sources.add(name.to_string_lossy(), text) {
                // An empty file keeps its place, so that the refusal can be shown in it.
                refusals.push(too_large);
                _ = sources.add(name.to_string_lossy(), "");
            }
            files.push(File { path: path.clone(), uri, version: document.map(|document| document.version) });
        }
        for (file, source) in files.iter().zip(sources.files()).filter(|_| other_language.is_none()) {
            let missing = names(source.text())
                .filter(|(_, name)| !files.iter().any(|other| other.path == beside(&file.path, name)));
            refusals.extend(missing.map(|(at, name)| {
                Diagnostic::error("E3001", source.span(at, at + name.len()), format!("cannot read `{name}`"))
            }));
        }
        let mut program = match other_language {
            Some(_) => Program::foreign(sources, files, self.check_other),
            None => Program::new(sources, files, self.parsers.entry(list[0].clone()).or_default()),
        };
        program.refusals = refusals;
        program
    }
}

/// The text of a closed file, as an editor would show it.
fn read(path: &Path) -> Option<String> {
    fs::metadata(path)
        .ok()
        .filter(|file| path.is_absolute() && file.is_file() && file.len() <= MAX_SOURCE_BYTES as u64)?;
    let mut sources = Sources::new();
    let file = sources.add("", fs::read(path).ok()?).ok()?;
    Some(file.text().replace('\n', file.line_end(0)))
}

/// The `.p22` files that a text's directives name, each with its index in the text.
fn names(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let starts_line =
        |at: usize| text[..at].ends_with(['\n', '\r']) || text[..at].trim_start_matches('\u{FEFF}').is_empty();
    let directives = text.match_indices(DIRECTIVE).filter(move |&(at, _)| starts_line(at));
    directives.flat_map(move |(at, _)| {
        let mut next = at + DIRECTIVE.len();
        let line = text[next..].split(['\n', '\r']).next().unwrap_or_default();
        let words = line.split([' ', '\t']).map(move |word| {
            let at = next;
            next += word.len() + 1;
            (at, word)
        });
        words.filter(|(_, word)| paths::has_ending(word.as_ref(), "p22"))
    })
}

fn named_files(path: &Path, text: &str) -> Vec<PathBuf> {
    names(text).map(|(_, name)| beside(path, name)).collect()
}

fn beside(path: &Path, name: &str) -> PathBuf {
    paths::normalised(&path.with_file_name("").join(name))
}

fn bytes_of(text: &str, range: lsp_types::Range) -> Range<usize> {
    let mut sources = Sources::new();
    let Ok(file) = sources.add("", text) else { return 0..text.len() };
    let index = |position| text.floor_char_boundary(file.saved_index(program::offset(file, position)));
    // A byte-order mark is not in the clean text, but a range can cover it.
    let [start, end] = [range.start, range.end].map(|at| if at == Default::default() { 0 } else { index(at) });
    start.min(end)..start.max(end)
}
