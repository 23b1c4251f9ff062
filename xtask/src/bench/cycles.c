// A QEMU plugin that estimates a RISC-V program's cycles on a simple core, and prints them last on standard error.
//
// This is a model, with no caches. An instruction takes 1 cycle, a product 3 and a division 20, and a branch that a
// small gshare predictor gets wrong takes 5 more. A vector instruction takes that much for each register of its group,
// or for each element if it is a strided, indexed or segment access or a division.
//
// Distributions do not ship the plugin header, so the few prototypes are given here. VERSION is the one to claim.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PRODUCT = 3, DIVISION = 20, MISS = 5, VLEN = 256, TABLE = 4096 };

typedef struct qemu_plugin_tb Tb;
typedef struct qemu_plugin_insn Insn;
size_t qemu_plugin_tb_n_insns(const Tb *);
uint64_t qemu_plugin_tb_vaddr(const Tb *);
Insn *qemu_plugin_tb_get_insn(const Tb *, size_t);
const void *qemu_plugin_insn_data(const Insn *);
size_t qemu_plugin_insn_size(const Insn *);
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t, void (*)(uint64_t, Tb *));
void qemu_plugin_register_vcpu_tb_exec_cb(Tb *, void (*)(unsigned, void *), int, void *);
void qemu_plugin_register_atexit_cb(uint64_t, void (*)(uint64_t, void *), void *);

// QEMU ends a block at every branch and at every change of the vector type.
typedef struct {
    uint64_t start, end;
    unsigned fixed, per_register, per_element;
    unsigned unit_accesses[4];  // by the width of their elements: 8, 16, 32 and 64 bits
    int ends_in_branch;
    int vector_type;  // what its last instruction sets, or -1
} Block;

int qemu_plugin_version = VERSION;
static uint64_t cycles;
static const Block *previous;
static unsigned history, element_bits = 64, group_bits = VLEN;
static unsigned char counters[TABLE];

static unsigned registers(unsigned bits) { return bits > VLEN ? bits / VLEN : 1; }

static void weigh_vector(Block *block, uint32_t word) {
    unsigned kind = word >> 12 & 7, operation = word >> 26, is_integer_m = kind == 2 || kind == 6;
    if (kind == 7) {
        block->fixed++;
        if (word >> 30 != 2) block->vector_type = word >> 20 & 0xff;
    } else if (is_integer_m && operation >> 2 == 8) {
        block->per_element += DIVISION;
    } else {
        block->per_register += is_integer_m && (operation >> 2 == 9 || operation >> 3 == 5 || operation >> 3 == 7) ? PRODUCT : 1;
    }
}

static void weigh(Block *block, uint32_t word) {
    unsigned opcode = word & 0x7f, kind = word >> 12 & 7;
    int is_compressed = (word & 3) != 3;
    block->ends_in_branch = is_compressed ? (word & 0xc003) == 0xc001 : opcode == 0x63;
    if (is_compressed) {
        block->fixed++;
    } else if (opcode == 0x57) {
        weigh_vector(block, word);
    } else if ((opcode == 0x07 || opcode == 0x27) && (kind == 0 || kind >= 5)) {
        unsigned fields = (word >> 29) + 1, is_unit = !(word >> 26 & 3);
        if (is_unit && (word >> 20 & 31) == 8) block->fixed += fields;  // whole registers
        else if (is_unit && fields == 1) block->unit_accesses[kind & 3]++;
        else block->per_element += fields;
    } else if ((opcode == 0x33 || opcode == 0x3b) && word >> 25 == 1) {
        block->fixed += kind < 4 ? PRODUCT : DIVISION;
    } else {
        block->fixed++;
    }
}

static void predict(const Block *block, int taken) {
    unsigned char *counter = &counters[(block->end >> 1 ^ history) % TABLE];
    if ((*counter >= 2) != taken) cycles += MISS;
    *counter += taken ? *counter < 3 : -(*counter > 0);
    history = (history << 1 | taken) & 0xff;
}

static void run(unsigned cpu, void *data) {
    const Block *block = data;
    unsigned elements = group_bits / element_bits;
    if (previous && previous->ends_in_branch) predict(previous, block->start != previous->end);
    previous = block;
    cycles += block->fixed + block->per_register * registers(group_bits) + block->per_element * elements;
    for (int width = 0; width < 4; width++) cycles += block->unit_accesses[width] * registers(elements * 8 << width);
    if (block->vector_type >= 0) {
        unsigned factor = block->vector_type & 7;
        element_bits = 8 << (block->vector_type >> 3 & 7);
        group_bits = factor < 4 ? VLEN << factor : VLEN >> (8 - factor);
    }
}

static void translate(uint64_t id, Tb *tb) {
    Block *block = calloc(1, sizeof *block);
    block->start = block->end = qemu_plugin_tb_vaddr(tb);
    block->vector_type = -1;
    for (size_t i = 0; i < qemu_plugin_tb_n_insns(tb); i++) {
        const Insn *insn = qemu_plugin_tb_get_insn(tb, i);
        uint32_t word = 0;
        memcpy(&word, qemu_plugin_insn_data(insn), qemu_plugin_insn_size(insn));
        block->end += qemu_plugin_insn_size(insn);
        weigh(block, word);
    }
    qemu_plugin_register_vcpu_tb_exec_cb(tb, run, 0, block);
}

static void report(uint64_t id, void *data) { fprintf(stderr, "%llu\n", (unsigned long long)cycles); }

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv) {
    qemu_plugin_register_vcpu_tb_trans_cb(id, translate);
    qemu_plugin_register_atexit_cb(id, report, NULL);
    return 0;
}
