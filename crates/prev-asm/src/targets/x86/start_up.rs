//! The code that asks the processor what it has, before anything else runs. It needs no runtime and no C library.

use std::ops::Range;

use prev_target::{AVX2, AVX512, HALF_VECTORS};

use crate::shared::cpu::{Cpu, Kind};
use crate::shared::symbols::VECTORS;
use crate::shared::unit::Unit;

/// The signatures of AMD's processors from Excavator to Zen+, which split each operation of AVX2 in two.
const HALVING: Range<u32> = 0x60_0000..0x83_0000;

/// The bits of CPUID's leaf 1 in `ecx`, of its leaf 7 in `ebx`, and of the registers that the system saves.
const V2: u32 = bits(&[0, 9, 13, 19, 20, 23]);
const V3: [u32; 3] = [bits(&[12, 22, 27, 28, 29]), bits(&[3, 5, 8]), bits(&[1, 2])];
const V4: [u32; 2] = [bits(&[16, 17, 28, 30, 31]), bits(&[5, 6, 7])];
const VBMI2: u32 = 1 << 6;

const fn bits(places: &[u32]) -> u32 {
    match places {
        [] => 0,
        [first, rest @ ..] => 1 << *first | bits(rest),
    }
}

pub(in crate::targets) fn write_start_up(unit: &Unit, out: &mut String) {
    let response = match unit.options.cpu {
        None if unit.picks_vectors() => note_best_vectors(),
        Some(Cpu(Kind::X86_64(level))) if unit.picks_vectors() => note_vectors_of(level, unit.vector_units()[0].grade),
        Some(cpu @ Cpu(Kind::X86_64(level @ 2..))) if unit.required_cpu().is_some() => refuse_below(cpu, level),
        _ => return,
    };
    write_level_test(unit, out);
    out.push_str(&response);
    if unit.picks_vectors() {
        *out += &format!("\t.bss\n{VECTORS}:\n\t.zero\t8\n");
    }
    out.push_str("\t.section\t.init_array.00101,\"aw\"\n\t.balign\t8\n\t.quad\t.Lstart_up\n\t.text\n");
}

/// Leaves the processor's level in `esi`, 5 being level 4 with VBMI2, and its signature in `r9d`.
fn write_level_test(unit: &Unit, out: &mut String) {
    // Each test leaves if a bit is missing, with the level so far in `esi`.
    let test = |register: &str, bits: u32| {
        format!("\tnotl\t{register}\n\ttestl\t${bits:#x}, {register}\n\tnotl\t{register}\n\tjne\t1f\n")
    };
    let landing = unit.branch_protection().map(|protection| format!("\t{}\n", protection.landing)).unwrap_or_default();
    out.extend([
        "\n# Finds out which instructions the processor has.\n\t.text\n.Lstart_up:\n",
        &landing,
        "\tmovq\t%rbx, %r8\n\tmovl\t$1, %esi\n\txorl\t%eax, %eax\n\tcpuid\n\tmovl\t%eax, %edi\n\tmovl\t$1, %eax\n\tcpuid\n",
        "\tmovl\t%eax, %r9d\n",
        &test("%ecx", V2),
        "\tincl\t%esi\n\tcmpl\t$7, %edi\n\tjb\t1f\n",
        &test("%ecx", V3[0]),
        "\txorl\t%ecx, %ecx\n\txgetbv\n\tmovl\t%eax, %edi\n\tmovl\t$7, %eax\n\tcpuid\n",
        &test("%ebx", V3[1]),
        &test("%edi", V3[2]),
        "\tincl\t%esi\n",
        &test("%ebx", V4[0]),
        &test("%edi", V4[1]),
        "\tincl\t%esi\n",
        &test("%ecx", VBMI2),
        "\tincl\t%esi\n1:\tmovq\t%r8, %rbx\n",
    ]);
}

fn refuse_below(cpu: Cpu, level: u8) -> String {
    let message = format!("runtime error: this code needs an {cpu} processor, and this one is a lesser kind");
    format!(
        "\tcmpl\t${level}, %esi\n\tjb\t2f\n\tret\n\
         2:\tmovl\t$1, %eax\n\tmovl\t$2, %edi\n\tleaq\t3f(%rip), %rsi\n\tmovl\t${}, %edx\n\tsyscall\n\
         \tmovl\t$231, %eax\n\tmovl\t$70, %edi\n\tsyscall\n\t.section\t.rodata\n3:\t.ascii\t\"{message}\\n\"\n",
        message.len() + 1
    )
}

/// For kernels that are written for one level alone.
fn note_vectors_of(level: u8, grade: i64) -> String {
    format!("\tcmpl\t${level}, %esi\n\tjb\t2f\n\tmovb\t${grade}, {VECTORS}(%rip)\n2:\tret\n")
}

/// The first processors that had AVX-512 slow down for it, so that takes the later VBMI2 as well.
fn note_best_vectors() -> String {
    let (full, wide) = (AVX2.grade, AVX512.grade);
    format!(
        "\tcmpl\t$3, %esi\n\tjb\t2f\n\tmovb\t${HALF_VECTORS}, {VECTORS}(%rip)\n\
         \tsubl\t${:#x}, %r9d\n\tcmpl\t${:#x}, %r9d\n\tjb\t2f\n\tmovb\t${full}, {VECTORS}(%rip)\n\
         \tcmpl\t$5, %esi\n\tjb\t2f\n\tmovb\t${wide}, {VECTORS}(%rip)\n2:\tret\n",
        HALVING.start,
        HALVING.len()
    )
}
