//! The exposed function as C sees it: its header, and a program that calls it.
//!
//! Names hold only letters, digits and `_`, so they are safe in a comment or a string. Only the names of
//! the function and of its parameters become identifiers.

use prev_source::Diagnostic;

use crate::{Checked, Parameter, Proof};

/// The words of C and C++ that cannot name a function.
const KEYWORDS: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch char class co_await \
    co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype default delete \
    do double dynamic_cast else enum explicit export extern false float friend goto if inline int linux long main \
    mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public register \
    reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast struct switch \
    template this thread_local throw true try typedef typeid typename typeof typeof_unqual union unix unsigned using \
    virtual void volatile while xor xor_eq";

/// Functions that nearly every C program uses, if only through the library itself or calls that its compiler adds.
const LIBRARY: &str = "abort bcmp calloc close exit free main malloc memchr memcmp memcpy memmove memset open printf \
    putchar puts read realloc strcmp strcpy strlen strncmp write";

/// Macros in small letters that the compiler or a common header may have defined.
const MACROS: &str = "complex d_fileno errno h_addr h_errno i386 imaginary math_errhandling noreturn s6_addr \
    sa_handler sa_sigaction sched_priority si_addr si_pid si_status si_uid si_value st_atime st_ctime st_mtime stderr \
    stdin stdout";

impl Proof<'_> {
    /// The header that declares the exposed function, for C and C++.
    ///
    /// # Errors
    /// If its name is a keyword there, or is reserved for the compiler or for `<stdint.h>`.
    pub fn header(&self) -> Result<String, Diagnostic> {
        let (name, heading, steps) = (self.program.name(), self.program.heading(), self.steps());
        if is_reserved(name) {
            let message = format!("`{name}` is reserved in C or C++, so no header can declare it");
            let error = Diagnostic::error("E2110", self.program.exposed().span, message);
            return Err(error.with_help("give the exposed function another name"));
        }
        let prototype = prototype(self.program, name);
        Ok(format!(
            "/* Written by prevc. */\n#ifndef PREVC_CT_{name}_H\n#define PREVC_CT_{name}_H\n\n#include <stdint.h>\n\n\
             #ifdef __cplusplus\nextern \"C\" {{\n#endif\n\n\
             /* {heading}\n * takes {steps} steps, whatever its inputs. */\n{prototype};\n\n\
             #ifdef __cplusplus\n}}\n#endif\n\n#endif\n"
        ))
    }

    /// A warning if the exposed function, under its own name, would take the place of one that C programs need.
    pub fn name_warning(&self) -> Option<Diagnostic> {
        let name = self.program.name();
        LIBRARY.split(' ').any(|taken| taken == name).then(|| {
            Diagnostic::warning("W2001", self.program.exposed().span, format!("C programs already have a `{name}`"))
                .with_primary_label("linking would put this function in its place, or fail")
                .with_help(format!("give it another name, such as `ct_{name}`"))
        })
    }

    /// The source of a C program that reads arguments as [`Checked::parse_arguments`] does, calls the function that
    /// was [lowered as](Self::lower_as) `symbol`, and prints its [`Outcome`](crate::Outcome).
    #[doc(hidden)]
    pub fn runner(&self, symbol: &str) -> String {
        let (mut rows, mut arguments) = (String::new(), Vec::new());
        for (index, parameter) in self.program.parameters().enumerate() {
            let length = parameter.length.map_or("NUMBER".to_owned(), |length| length.to_string());
            rows += &format!(" {{\"`{parameter}` takes {}\", {length}}},", parameter.form());
            arguments.push(format!("inputs[{index}].{}", if parameter.length.is_some() { "bytes" } else { "number" }));
        }
        format!(
            "#include <stdint.h>\n{};\n#define HEADING \"{}\"\n#define INPUTS{rows}\n#define CALL {symbol}({})\n{}",
            prototype(self.program, symbol),
            self.program.heading(),
            arguments.join(", "),
            include_str!("runner.c"),
        )
    }
}

fn prototype(program: &Checked, symbol: &str) -> String {
    let parameters: Vec<String> = program.parameters().map(declaration).collect();
    format!("uint64_t {symbol}({})", if parameters.is_empty() { "void".to_owned() } else { parameters.join(", ") })
}

/// A name that C might take for something else stands in a comment.
fn declaration(parameter: Parameter) -> String {
    let (ty, name) = (if parameter.length.is_some() { "uint8_t *" } else { "uint64_t " }, parameter.name());
    let may_be_macro = !name.starts_with(|c: char| c.is_ascii_lowercase()) || MACROS.split(' ').any(|it| it == name);
    if may_be_macro || is_reserved(name) { format!("{} /* {name} */", ty.trim_end()) } else { format!("{ty}{name}") }
}

fn is_reserved(name: &str) -> bool {
    let starts = |prefixes: &str| prefixes.split(' ').any(|prefix| name.starts_with(prefix));
    let ends = |suffixes: &str| suffixes.split(' ').any(|suffix| name.ends_with(suffix));
    KEYWORDS.split(' ').any(|keyword| keyword == name)
        || name.strip_prefix('_').is_some_and(|rest| rest.starts_with(|c: char| c == '_' || c.is_ascii_uppercase()))
        || starts("int uint char8 char16 char32 wchar") && ends("_t")
        || starts("INT UINT SIZE PTRDIFF SIG_ATOMIC WCHAR WINT") && ends("_MIN _MAX _WIDTH _C")
}
