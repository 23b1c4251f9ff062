//! The code that looks for the V extension before anything else runs. Linux tells of Zba and Zbb only from 6.4 on.

use prev_target::RVV;

use crate::shared::symbols::VECTORS;
use crate::shared::unit::Unit;

const AT_HWCAP: u32 = 16;
/// The capabilities have a bit for each letter.
const V: u8 = b'v' - b'a';
const MESSAGE: &str = "runtime error: this code needs a processor with the V extension, and this one has none";

pub(in crate::targets) fn write_start_up(unit: &Unit, out: &mut String) {
    // It goes on at the label 1 if the processor has no V.
    let response = if unit.picks_vectors() {
        let grade = RVV.grade;
        format!("\tli\ta0, {grade}\n\tsb\ta0, {VECTORS}, a1\n1:\tret\n\t.bss\n{VECTORS}:\n\t.zero\t8\n")
    } else if unit.required_cpu().is_some_and(|cpu| cpu.has_vectors()) {
        format!(
            "\tret\n1:\tli\ta0, 2\n\tlla\ta1, 2f\n\tli\ta2, {}\n\tli\ta7, 64\n\tecall\n\tli\ta0, 70\n\tli\ta7, 94\n\tecall\n\
             \t.section\t.rodata\n2:\t.ascii\t\"{MESSAGE}\\n\"\n",
            MESSAGE.len() + 1
        )
    } else {
        return;
    };
    *out += &format!(
        "\n# Finds out whether the processor has vectors.\n\t.text\n\t.p2align 1\n.Lstart_up:\n\
         \taddi\tsp, sp, -16\n\tsd\tra, 8(sp)\n\tli\ta0, {AT_HWCAP}\n\tcall\tgetauxval@plt\n\tld\tra, 8(sp)\n\taddi\tsp, sp, 16\n\
         \tslli\ta0, a0, {}\n\tbgez\ta0, 1f\n{response}\
         \t.section\t.init_array.00101,\"aw\"\n\t.balign\t8\n\t.quad\t.Lstart_up\n\t.text\n",
        63 - V
    );
}
