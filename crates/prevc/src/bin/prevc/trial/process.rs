//! Runs a command that may hang, flood its output or leave children behind.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::fd::OwnedFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process, kill_process_group, waitid};

use crate::signals;

/// How much of standard error is kept.
const MOST_COMPLAINT: usize = 16 << 10;
/// How long to wait for output before looking at the clock, and for the end of a command that has closed its streams.
const PAUSE: Timespec = Timespec { tv_sec: 0, tv_nsec: 20_000_000 };
const SHORT_PAUSE: Timespec = Timespec { tv_sec: 0, tv_nsec: 1_000_000 };

#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) time: Duration,
    pub(super) output_bytes: usize,
}

pub(super) struct Outcome {
    pub(super) end: End,
    pub(super) stdout: Vec<u8>,
    pub(super) stderr: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    /// As a shell gives it: 128 and the number of a signal, if one ended the command.
    Status(i32),
    OutOfTime,
    TooMuchOutput,
    /// prevc itself has been told to stop.
    Interrupted,
}

/// Nothing that the command has started is left running.
pub(super) fn run(command: &mut Command, limits: Limits) -> io::Result<Outcome> {
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).process_group(0).spawn()?;
    let mut outcome = Outcome { end: End::Interrupted, stdout: Vec::new(), stderr: Vec::new() };
    let cut_short = watch(&mut child, limits, &mut outcome);
    end_with_children(Pid::from_child(&child));
    let status = child.wait()?;
    let end = cut_short?.unwrap_or(End::Status(status.code().unwrap_or(128 + status.signal().unwrap_or(0))));
    Ok(Outcome { end, ..outcome })
}

/// Collects output until the command ends, or tells why it has to be ended.
fn watch(child: &mut Child, limits: Limits, outcome: &mut Outcome) -> io::Result<Option<End>> {
    let streams = [child.stdout.take().map(OwnedFd::from), child.stderr.take().map(OwnedFd::from)];
    let (mut streams, start) = (streams.map(|stream| stream.map(File::from)), Instant::now());
    // It is not reaped yet, so its number cannot pass to another process before its group has been ended.
    let peek = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    loop {
        let has_ended = waitid(WaitId::Pid(Pid::from_child(child)), peek)?.is_some();
        let ready = readable(&streams)?;
        for (index, kept) in [&mut outcome.stdout, &mut outcome.stderr].into_iter().enumerate() {
            let Some(stream) = streams[index].as_mut().filter(|_| ready[index]) else { continue };
            let mut piece = [0; 1 << 16];
            match stream.read(&mut piece)? {
                0 => streams[index] = None,
                length => kept.extend(&piece[..length]),
            }
        }
        outcome.stderr.truncate(MOST_COMPLAINT);
        if signals::is_pending() {
            return Ok(Some(End::Interrupted));
        } else if outcome.stdout.len() > limits.output_bytes {
            return Ok(Some(End::TooMuchOutput));
        } else if has_ended && ready == [false; 2] {
            return Ok(None);
        } else if start.elapsed() > limits.time {
            return Ok(Some(End::OutOfTime));
        }
    }
}

/// Waits a moment, and tells which streams can be read.
fn readable(streams: &[Option<File>; 2]) -> io::Result<[bool; 2]> {
    let mut open: Vec<PollFd> = streams.iter().flatten().map(|stream| PollFd::new(stream, PollFlags::IN)).collect();
    let pause = if open.is_empty() { SHORT_PAUSE } else { PAUSE };
    match poll(&mut open, Some(&pause)) {
        Ok(_) | Err(Errno::INTR) => {}
        Err(cause) => return Err(cause.into()),
    }
    let mut answers = open.iter().map(|stream| !stream.revents().is_empty());
    Ok(streams.each_ref().map(|stream| stream.is_some() && answers.next() == Some(true)))
}

/// Some children, such as `timeout`, leave the group and start one of their own.
fn end_with_children(leader: Pid) {
    let (mut family, mut visited) = (vec![leader], 0);
    while let Some(&parent) = family.get(visited) {
        for thread in fs::read_dir(format!("/proc/{}/task", parent.as_raw_nonzero())).into_iter().flatten().flatten() {
            let children = fs::read_to_string(thread.path().join("children")).unwrap_or_default();
            family.extend(children.split_whitespace().filter_map(|number| Pid::from_raw(number.parse().ok()?)));
        }
        visited += 1;
    }
    // Most lead no group, and any may be gone already.
    for member in family {
        kill_process_group(member, Signal::KILL).ok();
        kill_process(member, Signal::KILL).ok();
    }
}
