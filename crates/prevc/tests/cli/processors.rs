//! `--cpu`, and what a program does on a processor that it was not made for.

use prevc::{Cpu, Target};

use crate::{Desk, targets};

const SUM: &str = "fun getInt() : int  fun putInt(n : int) : void  var a : [1000]int
    fun main() : void = {
        n = getInt();
        while i < n do { a[i] = i * i; i = i + 1; };
        while j < n do { sum = sum + a[j] % 7; j = j + 1; };
        putInt(sum);
    } where { var n : int var i : int var j : int var sum : int }";
const TOTAL: &str = "2001";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("sum.p22", SUM);
    desk
}

fn has_both_targets() -> bool {
    targets().count() == Target::ALL.len()
}

#[test]
fn names_are_read_as_compilers_write_them() {
    let read = |name: &str| name.parse::<Cpu>().map(|cpu| cpu.to_string()).map_err(|error| error.to_string());
    for (name, meaning) in [
        ("X86_64-v3", "x86-64-v3"),
        ("rv64gcv_zba_zbb", "rv64gcv_zba_zbb"),
        ("RV64IMAFDC_Zicsr_zbb1p0_xfoo", "rv64gc_zbb"),
        ("rv64i2p1_m2p0_a_f_d_c_v1p0_zvl256b", "rv64gcv"),
        ("rv64gcb", "rv64gc_zba_zbb"),
        ("rva23u64", "rv64gcv_zba_zbb"),
        ("rv64gcv0p7", "rv64gc"),
    ] {
        assert_eq!(read(name).as_deref(), Ok(meaning));
    }
    for (name, complaint) in [
        ("pentium", "not a known processor"),
        ("rv32gc", "must start with `rv64`"),
        ("rv64", "must follow"),
        ("rv64gc_", "between two extensions"),
        ("rv64gcw", "`w` is no extension"),
        ("rv64gc_z!", "`z!` is no extension"),
        ("rv64imac", "lacks `f`"),
    ] {
        assert!(read(name).unwrap_err().contains(complaint), "{name}: {:?}", read(name));
    }
}

#[test]
fn each_spelling_chooses_the_instructions() {
    let desk = desk();
    let has = |options: &str, text: &str| desk.run(&format!("prevc {options} sum.p22 -o -")).stdout.contains(text);
    assert!(has("-t x86_64", "%ymm") && has("-t x86_64", "%zmm"));
    assert!(has("-march=x86-64-v3", "%ymm") && !has("-march=x86-64-v3", "%zmm"));
    assert!(has("--cpu x86-64", "prev_main") && !has("--cpu x86-64", "%ymm"));
    assert!(has("--cpu rv64gcv", "vsetvli") && has("-t riscv64gcv-linux-gnu", "vsetvli"));
    assert!(has("-t riscv64", "prev_main") && !has("-t riscv64", "vsetvli"));
    assert_eq!(desk.run("prevc -t riscv64 --cpu x86-64-v3 sum.p22").status, Some(2));
}

#[test]
fn the_default_runs_on_every_x86_64_and_a_chosen_level_says_what_it_needs() {
    if !has_both_targets() || Target::host() != Some(Target::X86_64) {
        return;
    }
    let desk = desk();
    desk.run("prevc sum.p22 -o any && prevc --cpu x86-64-v3 sum.p22 -o v3 && prevc --cpu x86-64-v4 sum.p22 -o v4");
    for (cpu, program, runs) in [
        ("qemu64", "any", true),
        ("Nehalem", "any", true),
        ("Haswell", "any", true),
        ("EPYC", "any", true),
        ("Haswell", "v3", true),
        ("Nehalem", "v3", false),
        ("Haswell", "v4", false),
    ] {
        let outcome = desk.run(&format!("echo 1000 | qemu-x86_64 -cpu {cpu} ./{program}"));
        assert_eq!(
            (outcome.status, &*outcome.stdout),
            if runs { (Some(0), TOTAL) } else { (Some(70), "") },
            "{program} on {cpu}"
        );
        assert_eq!(outcome.stderr.contains("needs an x86-64-v"), !runs);
    }
}

#[test]
fn run_emulates_the_chosen_riscv_and_a_lesser_one_is_reported() {
    if !has_both_targets() {
        return;
    }
    let desk = desk();
    assert_eq!(desk.run("echo 1000 | prevc run --cpu rv64gcv_zba_zbb sum.p22").stdout, TOTAL);
    let outcome = desk.run("echo 1000 | QEMU_CPU=rv64,v=false prevc run --cpu rv64gcv sum.p22");
    assert_eq!(outcome.status, Some(70));
    assert!(outcome.stderr.contains("V extension"));
}

#[test]
fn avx2_code_keeps_clear_of_the_faults_of_qemu() {
    if !has_both_targets() || Target::host() != Some(Target::X86_64) {
        return;
    }
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/emulated");
    for (name, input) in [("gather_index", "999 5"), ("masked_load", "100 0")] {
        let path = folder.join(name);
        let desk = Desk::new();
        desk.write("case.p22", std::fs::read(path.with_extension("p22")).unwrap());
        let assembly = desk.run("prevc --cpu x86-64-v3 case.p22 -o -").stdout;
        assert!(!assembly.contains("vpmaskmov") && !assembly.contains(",%ymm4,"), "{name}");
        let outcome = desk.run(&format!("prevc case.p22 -o case && echo {input} | qemu-x86_64 -cpu Haswell ./case"));
        assert_eq!(outcome.stdout, std::fs::read_to_string(path.with_extension("out")).unwrap(), "{name}");
    }
}

#[test]
fn a_library_without_kernels_runs_nothing_when_it_is_loaded() {
    let desk = Desk::new();
    desk.write("one.ct", "expose fdef one(): skip @ 1");
    desk.write("same.pir", "(Function same IntT IntT (Arg)) (Export same)");
    for source in ["one.ct", "same.pir"] {
        for cpu in ["x86-64-v4", "rv64gcv"] {
            let assembly = desk.run(&format!("prevc --cpu {cpu} {source} --emit asm -o -")).ends(0).stdout;
            assert!(assembly.contains("ret") && !assembly.contains("init_array"), "{assembly}");
        }
    }
}

#[test]
fn a_library_runs_its_scalar_loops_on_a_lesser_processor() {
    if !has_both_targets() || Target::host() != Some(Target::X86_64) {
        return;
    }
    let desk = desk();
    let program = desk.run("prevc -O0 sum.p22 --emit ir -o -").ends(0).stdout;
    desk.write("sum.pir", program.replace(" main", " total") + "(Export total)");
    desk.write("main.c", "void total(void); int main(void) { total(); }");
    for (built_for, emulator, vector_instruction, runs_vectors) in [
        ("x86-64-v3", "qemu-x86_64 -cpu Haswell", "vpadd", true),
        ("x86-64-v3", "qemu-x86_64 -cpu Nehalem", "vpadd", false),
        ("x86-64-v4", "qemu-x86_64 -cpu Haswell", "vpadd", false),
        ("rv64gcv", "qemu-riscv64 -cpu rv64,v=true,vext_spec=v1.0", "vsetvli", true),
        ("rv64gcv", "qemu-riscv64 -cpu rv64,v=false", "vsetvli", false),
    ] {
        desk.run(&format!("prevc --cpu {built_for} sum.pir -o -")).prints_among_it(vector_instruction);
        desk.run(&format!("prevc --cpu {built_for} sum.pir main.c -o host")).ends(0);
        desk.run(&format!("echo 1000 | {emulator} -d in_asm -D trace ./host")).ends(0).prints(TOTAL);
        let has_run_kernel = desk.run("grep -q '^IN: .*vectors' trace").status == Some(0);
        assert_eq!(has_run_kernel, runs_vectors, "{built_for} on {emulator}");
    }
}
