//! Runs a static x86-64 executable on a processor with AVX-512, which Bochs emulates and QEMU does not.
//!
//! Bochs emulates a whole machine, so `boot.S` and `kernel.c` stand in for Linux as its firmware. The program gets its
//! input, its arguments and memory, but no files, threads or processes. A run takes 0.4 s, and a second more for every
//! 30 million instructions.
//!
//! Bochs 2.7 does not suppress the faults of a masked `vpmovsx` or `vpmovzx`.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, ExitStatus, Output, Stdio};
use std::sync::OnceLock;

use anyhow::{Context, Result, anyhow, ensure};
use prevc::Target;

use crate::command::{excerpt, succeed, with_timeout};
use crate::project;

const MEMORY_MIB: usize = 256;
const SECTOR: usize = 512;
/// A disk has whole cylinders, of 16 heads and 63 sectors.
const CYLINDER: usize = 16 * 63 * SECTOR;
/// The room for the arguments.
const PAGE: usize = 4096;

/// After `seconds`, the status is 124.
pub(crate) fn run(executable: &Path, arguments: &[&str], input: &[u8], seconds: u32) -> Result<Output> {
    let scratch = tempfile::tempdir()?;
    let write = |name: &str, contents: &[u8]| fs::write(scratch.path().join(name), contents);
    let disk = disk(&fs::read(executable)?, arguments, input)?;
    write("rom", firmware()?)?;
    write("disk", &disk)?;
    write("printed", b"")?;
    write("bochsrc", configuration(disk.len() / CYLINDER).as_bytes())?;
    // Debian's Bochs starts in its debugger.
    write("commands", b"continue\nquit\n")?;

    let mut bochs = with_timeout(seconds, "bochs-bin");
    bochs.args(["-q", "-f", "bochsrc", "-rc", "commands"]).current_dir(scratch.path());
    let done = bochs.env("TERM", "dumb").stdin(Stdio::null()).output()?;
    if done.status.code() == Some(124) {
        return Ok(Output { status: done.status, stdout: Vec::new(), stderr: Vec::new() });
    }
    let records = fs::read(scratch.path().join("printed"))?;
    output_of(&records).with_context(|| format!("Bochs failed:\n{}", excerpt(&done.stderr)))
}

/// It is built once.
fn firmware() -> Result<&'static [u8]> {
    static ROM: OnceLock<Result<Vec<u8>>> = OnceLock::new();
    ROM.get_or_init(build_firmware).as_deref().map_err(|error| anyhow!("{error:#}"))
}

fn build_firmware() -> Result<Vec<u8>> {
    const FLAGS: &str = "-O1 -Wall -Wextra -Werror -ffreestanding -nostdlib -static -fno-pie -no-pie -mgeneral-regs-only \
                         -fno-stack-protector -mno-red-zone -Wl,--build-id=none,--oformat=binary";
    let rom = tempfile::NamedTempFile::new()?.into_temp_path();
    let mut cc = Command::new(project::c_compiler(Target::X86_64));
    cc.current_dir(project::root().join("xtask/src/bochs")).args(FLAGS.split(' '));
    succeed(cc.args(["boot.S", "kernel.c", "-T", "rom.ld", "-o"]).arg(&rom))?;
    Ok(fs::read(rom)?)
}

/// A sector with `struct job` of `kernel.c`, and the parts that it points to.
fn disk(executable: &[u8], arguments: &[&str], input: &[u8]) -> Result<Vec<u8>> {
    let mut words = ["program"].iter().chain(arguments).flat_map(|word| word.bytes().chain([0])).collect::<Vec<u8>>();
    ensure!(words.len() <= PAGE, "the arguments are too long");
    words.resize(PAGE, 0);

    let mut disk = vec![0; SECTOR];
    let [elf_at, input_at, arguments_at] = [executable, input, &words].map(|part| {
        let start = disk.len();
        disk.extend(part);
        disk.resize(disk.len().next_multiple_of(8), 0);
        start
    });
    let job = [disk.len(), MEMORY_MIB << 20, elf_at, input_at, arguments_at, input.len(), 1 + arguments.len()];
    let job: Vec<u8> = job.iter().flat_map(|&field| (field as u64).to_le_bytes()).collect();
    disk[..job.len()].copy_from_slice(&job);
    disk.resize(disk.len().next_multiple_of(CYLINDER), 0);
    Ok(disk)
}

fn configuration(cylinders: usize) -> String {
    format!(
        "display_library: term\n\
         romimage: file=rom\n\
         cpu: model=tigerlake, ips=1000000, reset_on_triple_fault=0\n\
         memory: guest={MEMORY_MIB}, host={MEMORY_MIB}\n\
         ata0-master: type=disk, path=disk, mode=flat, cylinders={cylinders}, heads=16, spt=63\n\
         boot: disk\n\
         parport1: enabled=1, file=printed\n\
         plugin_ctrl: speaker=0, serial=0, gameport=0\n\
         sound: driver=dummy\n\
         vga: update_freq=1, realtime=0\n\
         log: log\n\
         panic: action=fatal\n"
    )
}

/// Reads the records of `kernel.c`, unless they break off before the program's end.
fn output_of(mut records: &[u8]) -> Option<Output> {
    let mut stdout = Vec::new();
    let mut stderr = Vec::new();
    loop {
        let (kind, rest) = records.split_first()?;
        let (length, rest) = rest.split_first_chunk()?;
        let (bytes, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        match kind {
            b'1' => stdout.extend(bytes),
            // The two bytes are a status as `wait` gives it.
            b'x' => {
                let status = ExitStatus::from_raw(u16::from_le_bytes(bytes.try_into().ok()?).into());
                return Some(Output { status, stdout, stderr });
            }
            _ => stderr.extend(bytes),
        }
        records = rest;
    }
}
