//! The language server of PREV'22. Uses only the public items of the front end and the formatter.
//!
//! Invariants:
//! - Every request gets one answer, and only `exit` or the end of the input ends the server.
//! - The text of an open file is the editor's. The disk is read only for other files of the same program.
//! - Messages are handled in order, on one thread, and a program is checked whole after each change.

mod features;
mod paths;
mod program;
mod server;
mod transport;
mod workspace;

use std::io::{self, BufRead, Write};

use prev_source::{Diagnostic, Sources};

pub use prev_source;

/// Gives the diagnostics of a `.ct` or a `.pir` file, whose languages this crate does not know.
pub type CheckOther = fn(&Sources) -> Vec<Diagnostic>;

/// Serves one editor. Tells whether it asked for `shutdown` before it left, as the protocol demands.
///
/// # Errors
/// If a stream fails.
pub fn serve(mut input: impl BufRead, mut output: impl Write, check_other: CheckOther) -> io::Result<bool> {
    let mut server = server::Server::new(check_other);
    while !server.has_exited()
        && let Some(frame) = transport::read_frame(&mut input)?
    {
        match transport::parse(&frame) {
            Ok(message) => server.handle(message).iter().try_for_each(|reply| reply.write(&mut output))?,
            Err(refusal) => transport::write_frame(&mut output, &refusal)?,
        }
    }
    Ok(server.is_shut_down())
}
