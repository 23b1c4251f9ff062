//! The ways in which a generated program is compiled.

use std::fmt;

use fastrand::Rng;
use prevc::{Cpu, Level, Target};

use super::Options;
use crate::processors::{self, AVX2, AVX512, Machine};
use crate::stress::{Case, Language};

/// One way to compile.
#[derive(Clone)]
pub(super) struct Setting {
    pub(super) target: Target,
    pub(super) level: Level,
    /// Without one, the program picks the host's best vectors when it starts.
    pub(super) cpu: Option<Cpu>,
    /// The limit of the allocator, if it has one.
    pub(super) registers: Option<usize>,
    /// In place of those of the level.
    pub(super) passes: Option<Vec<String>>,
    pub(super) is_position_independent: bool,
    /// Whether the optimised IR is printed, read and optimised again.
    pub(super) goes_through_text: bool,
    /// Whether it is compiled with checks, none of which may raise an alarm. Such IR cannot be interpreted.
    pub(super) checks: bool,
    pub(super) remarks: bool,
    pub(super) skips_assumptions: bool,
    /// Whether native code is made and run too.
    pub(super) is_native: bool,
    /// In place of the usual machines.
    pub(super) emulator: Option<Machine>,
}

impl Setting {
    /// The plainest way to native code, which says what is right where the interpreter would take too long.
    pub(super) fn reference() -> Setting {
        Setting {
            target: Target::host().unwrap_or(Target::X86_64),
            level: Level::O0,
            cpu: None,
            registers: None,
            passes: None,
            is_position_independent: false,
            goes_through_text: false,
            checks: false,
            remarks: false,
            skips_assumptions: false,
            is_native: true,
            emulator: None,
        }
    }

    pub(super) fn options(&self) -> prevc::Options {
        let options = prevc::Options::new(self.target, self.level).position_independent(self.is_position_independent);
        let options = self.cpu.into_iter().fold(options, prevc::Options::cpu);
        let options = self.registers.into_iter().fold(options, prevc::Options::registers);
        // Only then does the IR carry the optimiser's beliefs, and below this level it has none.
        let options = options.optimiser(|optimiser| optimiser.verify(self.level == Level::O2).remarks(self.remarks));
        let options = options.optimiser(|optimiser| optimiser.skip(self.skips_assumptions.then_some("assumptions")));
        match &self.passes {
            Some(passes) => options.optimiser(|optimiser| optimiser.only(passes)),
            None => options,
        }
    }

    pub(super) fn machines(&self) -> Vec<Machine> {
        self.emulator.clone().map_or_else(|| Machine::usual(self.target, self.cpu), |machine| vec![machine])
    }

    pub(super) fn pipeline(&self) -> Vec<String> {
        let of_level = || prev_opt::Options::new(self.level).pipeline().into_iter().map(str::to_owned).collect();
        self.passes.clone().unwrap_or_else(of_level)
    }
}

/// As options of prevc.
impl fmt::Display for Setting {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "-t {} -{:?}", self.target, self.level)?;
        if self.level == Level::O2 {
            write!(out, " --verify")?;
        }
        self.cpu.iter().try_for_each(|cpu| write!(out, " --cpu {cpu}"))?;
        self.registers.iter().try_for_each(|count| write!(out, " --registers {count}"))?;
        if self.skips_assumptions {
            write!(out, " --skip-passes assumptions")?;
        }
        if self.remarks {
            write!(out, " --remarks")?;
        }
        if self.checks {
            write!(out, " --checks")?;
        }
        self.passes.iter().try_for_each(|passes| write!(out, " --passes {}", passes.join(",")))
    }
}

/// The builds of a program that `--sample` leaves.
pub(super) fn settings_for(case: &Case, options: &Options) -> Vec<Setting> {
    let (mut rng, mut settings) = (Rng::with_seed(case.seed.rotate_left(32)), all_settings(case, options));
    let is_plain = |it: &Setting| it.level == Level::O2 && it.passes.is_none() && !it.checks;
    let sure = Target::ALL.iter().filter_map(|&target| {
        let plain = settings.iter().filter(|it| is_plain(it) && it.target == target);
        rng.choice(plain.map(|it| (target, it.cpu)).collect::<Vec<_>>())
    });
    let sure: Vec<(Target, Option<Cpu>)> = sure.collect();
    let has_vectors = |it: &Setting| it.target == Target::X86_64 || it.cpu.is_some_and(|cpu| cpu.has_vectors());
    let is_sure =
        |it: &Setting| sure.contains(&(it.target, it.cpu)) || case.language == Language::Idioms && has_vectors(it);
    // A new loop finds more than another build of the same one.
    let one_in = options.sample.get() * if case.language.is_free_form() { 10 } else { 1 };
    settings.retain(|it| is_plain(it) && is_sure(it) || rng.u32(..one_in) == 0);
    settings.extend(emulated(case, options, &mut rng));
    settings
}

/// Builds for the emulators of x86-64. They are slow, so a program gets them seldom if the host has its vectors.
fn emulated(case: &Case, options: &Options, rng: &mut Rng) -> Vec<Setting> {
    let mut settings = Vec::new();
    for level in [AVX2, AVX512].into_iter().filter(|_| !options.host_only) {
        let is_about_loops = case.language.is_free_form() || case.language == Language::Idioms;
        let one_in = match (processors::host_has(level), level) {
            (false, _) if is_about_loops => 3,
            (true, AVX512) => 40,
            _ => 15,
        };
        if rng.u32(..one_in) == 0 || options.emulate {
            // Without a processor, the program has to find the emulator's vectors itself.
            let cpu = level.parse().ok().filter(|_| rng.bool());
            let emulator = Some(Machine::emulating(level));
            settings.push(Setting { target: Target::X86_64, level: Level::O2, cpu, emulator, ..Setting::reference() });
        }
    }
    settings
}

/// Every target at every level, and a few more that the seed decides.
fn all_settings(case: &Case, options: &Options) -> Vec<Setting> {
    let mut rng = Rng::with_seed(!case.seed);
    let mut settings = Vec::new();
    for &target in Target::ALL.iter().filter(|&&target| !options.host_only || Target::host() == Some(target)) {
        for level in [Level::O0, Level::O1, Level::O2] {
            let is_position_independent = rng.bool();
            let goes_through_text = rng.u32(..8) == 0;
            let remarks = rng.u32(..16) == 0;
            let skips_assumptions = rng.u32(..32) == 0;
            let registers = (rng.u32(..3) == 0).then(|| target.least_registers() + rng.usize(..3) * rng.usize(..3));
            let usual = Setting {
                target,
                level,
                registers,
                is_position_independent,
                goes_through_text,
                remarks,
                skips_assumptions,
                ..Setting::reference()
            };
            settings.push(usual.clone());
            if level == Level::O2 {
                settings
                    .extend(other_cpus(target, case, &mut rng).map(|cpu| Setting { cpu: Some(cpu), ..usual.clone() }));
            }
            if level == Level::O2
                && let Some(passes) = other_order(usual.pipeline(), &mut rng)
            {
                settings.push(Setting { passes: Some(passes), ..usual });
            }
        }
    }
    if case.passes_checks() && rng.u32(..options.checks.get()) == 0 {
        settings.push(Setting {
            checks: true,
            goes_through_text: false,
            ..settings[rng.usize(..settings.len())].clone()
        });
    }
    if case.is_brief && !case.calls_c() && rng.bool() {
        let last = settings.iter().rfind(|setting| setting.passes.is_none() && !setting.checks);
        let whole = last.expect("some target has been compiled for").clone();
        settings.push(Setting { passes: Some(prefix(whole.pipeline(), &mut rng)), is_native: false, ..whole });
    }
    settings
}

/// The target's vectors that the default does not reach, if they can be run, and now and then another processor.
fn other_cpus(target: Target, case: &Case, rng: &mut Rng) -> impl Iterator<Item = Cpu> + use<> {
    let (has_avx2, is_due) = (processors::host_has(AVX2), rng.u32(..4) == 0);
    let names = match target {
        Target::X86_64 => [
            has_avx2.then_some(AVX2),
            (is_due || case.language == Language::Idioms || case.language.is_free_form()).then_some("x86-64"),
        ],
        _ => [Some(processors::RICH_RISCV), rng.choice(["rv64gcv", "rv64gc_zba", "rv64gc_zbb"]).filter(|_| is_due)],
    };
    names.into_iter().flatten().map(|name| name.parse().expect("these are processors"))
}

/// The passes up to some point, which is mostly a run of `alias`: each run replaces the beliefs of the one before.
fn prefix(mut passes: Vec<String>, rng: &mut Rng) -> Vec<String> {
    let analyses: Vec<usize> = (0..passes.len()).filter(|&index| passes[index] == "alias").collect();
    let last = rng.choice(analyses).filter(|_| rng.u32(..3) != 0);
    passes.truncate(1 + last.unwrap_or_else(|| rng.usize(..passes.len())));
    passes
}

/// Now and then, the passes in an order that no level has, since `--passes` allows any.
fn other_order(passes: Vec<String>, rng: &mut Rng) -> Option<Vec<String>> {
    match rng.u32(..12) {
        0 | 1 => Some(shuffled(passes, rng)),
        // Only so do the early passes and their analyses meet all that the late ones make, such as copies.
        2 => Some([&passes[..], &passes[..]].concat()),
        _ => None,
    }
}

/// The passes with some left out and some moved.
fn shuffled(mut passes: Vec<String>, rng: &mut Rng) -> Vec<String> {
    passes.retain(|_| rng.u32(..4) != 0);
    for _ in 0..rng.u32(..12) {
        let (from, to) = (rng.usize(..passes.len()), rng.usize(..passes.len()));
        passes.swap(from, to);
    }
    passes
}
