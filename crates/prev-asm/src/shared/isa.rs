//! RISC-V's ISA strings, such as `rv64gcv_zba_zbb` and `rv64i2p1_m2p0_a_f_d_c`.

use std::fmt;

/// The extensions beyond RV64GC that the back end uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Extensions {
    pub(crate) v: bool,
    pub(crate) zba: bool,
    pub(crate) zbb: bool,
}

/// The extensions that have one letter for a name.
const LETTERS: &str = "mafdqlcbkjtpvnh";
/// The profiles, as far as they matter here.
const PROFILES: [(&str, &str); 4] =
    [("rva20u64", "rv64gc"), ("rva22u64", "rv64gcb"), ("rva23u64", "rv64gcbv"), ("rvb23u64", "rv64gcb")];

impl Extensions {
    /// Gives what is wrong with the string, if anything is.
    pub(crate) fn parse(isa: &str) -> Result<Extensions, String> {
        let isa = PROFILES.iter().fold(isa.to_owned(), |isa, (profile, meaning)| isa.replacen(profile, meaning, 1));
        let rest = isa.strip_prefix("rv64").ok_or("it must start with `rv64`")?;
        let (mut letters, mut names) = (String::new(), Vec::new());
        for part in rest.split('_') {
            let (short, long) = part.split_at(part.find(['z', 's', 'x']).unwrap_or(part.len()));
            letters += &without_versions(short)?;
            let name = long.trim_end_matches(|it: char| it.is_ascii_digit());
            let name = name
                .strip_suffix('p')
                .filter(|it| name != long && it.ends_with(|it: char| it.is_ascii_digit()))
                .unwrap_or(name);
            match name.trim_end_matches(|it: char| it.is_ascii_digit()) {
                _ if part.is_empty() && !rest.is_empty() => {
                    return Err("an `_` must stand between two extensions".into());
                }
                "" => {}
                name if name.len() < 2 || !name.bytes().all(|it| it.is_ascii_alphanumeric()) => {
                    return Err(no_extension(long));
                }
                name => names.push(name),
            }
        }
        let others = letters.strip_prefix(['i', 'g']).ok_or("`g` or `i` must follow `rv64`, as in `rv64gc`")?;
        if let Some(stray) = others.chars().find(|&letter| !LETTERS.contains(letter)) {
            return Err(no_extension(&stray.to_string()));
        }
        let has = |letter: char| others.contains(letter) || letters.starts_with('g') && "mafd".contains(letter);
        if let Some(missing) = "mafdc".chars().find(|&letter| !has(letter)) {
            return Err(format!("it lacks `{missing}`, and programs for Linux need all of `rv64gc`"));
        }
        let has_bits = |name| has('b') || names.contains(&name);
        // The drafts of V have other encodings.
        Ok(Extensions {
            v: has('v') && !rest.split(['z', 's', 'x']).take(1).any(|it| it.contains("v0p")),
            zba: has_bits("zba"),
            zbb: has_bits("zbb"),
        })
    }

    /// The names that the assembler knows them by.
    pub(crate) fn names(self) -> impl Iterator<Item = &'static str> {
        [(self.v, "v"), (self.zba, "zba"), (self.zbb, "zbb")].into_iter().filter_map(|(has, name)| has.then_some(name))
    }
}

/// What follows `rv64gc`.
impl fmt::Display for Extensions {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.names().try_for_each(|name| write!(out, "{}{name}", if name == "v" { "" } else { "_" }))
    }
}

fn no_extension(name: &str) -> String {
    format!("`{}` is no extension", name.escape_debug())
}

/// The letters alone. Each may be followed by a version, as in `m2` or `m2p0`.
fn without_versions(text: &str) -> Result<String, String> {
    let is_digit = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    let is_in_version =
        |at: usize, letter: char| is_digit(at) || letter == 'p' && at > 0 && is_digit(at - 1) && is_digit(at + 1);
    if is_digit(0) {
        return Err(no_extension(text));
    }
    Ok(text.char_indices().filter(|&(at, letter)| !is_in_version(at, letter)).map(|(_, letter)| letter).collect())
}
