//! The code that makes sure of the V extension before anything else runs. Linux tells of Zba and Zbb only from 6.4 on.

use crate::shared::unit::Unit;

const AT_HWCAP: u32 = 16;
/// The capabilities have a bit for each letter.
const V: u8 = b'v' - b'a';
const MESSAGE: &str = "runtime error: this code needs a processor with the V extension, and this one has none";

pub(in crate::targets) fn write_start_up(unit: &Unit, out: &mut String) {
    if !unit.options.extensions().v {
        return;
    }
    *out += &format!(
        "\n# Stops the program on a processor without vectors.\n\t.text\n\t.p2align 1\n.Lstart_up:\n\
         \taddi\tsp, sp, -16\n\tsd\tra, 8(sp)\n\tli\ta0, {AT_HWCAP}\n\tcall\tgetauxval@plt\n\tld\tra, 8(sp)\n\taddi\tsp, sp, 16\n\
         \tslli\ta0, a0, {}\n\tbgez\ta0, 1f\n\tret\n\
         1:\tli\ta0, 2\n\tlla\ta1, 2f\n\tli\ta2, {}\n\tli\ta7, 64\n\tecall\n\tli\ta0, 70\n\tli\ta7, 94\n\tecall\n\
         \t.section\t.rodata\n2:\t.ascii\t\"{MESSAGE}\\n\"\n\
         \t.section\t.init_array.00101,\"aw\"\n\t.balign\t8\n\t.quad\t.Lstart_up\n\t.text\n",
        63 - V,
        MESSAGE.len() + 1
    );
}
