/* A QEMU plugin that prints what an observer of timing could learn of a run: the number of instructions, and a hash
 * of the addresses of all the code and data that it touched, in order.
 *
 * Distributions do not ship the plugin header, so the few prototypes are given here. VERSION is the one to claim.
 */
#include <stdint.h>
#include <stdio.h>

typedef void on_access(unsigned cpu, uint32_t info, uint64_t address, void *data);
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id, void (*)(uint64_t, void *block));
void qemu_plugin_register_vcpu_insn_exec_cb(void *insn, void (*)(unsigned, void *), int flags, void *data);
void qemu_plugin_register_vcpu_mem_cb(void *insn, on_access *, int flags, int kinds, void *data);
void qemu_plugin_register_atexit_cb(uint64_t id, void (*)(uint64_t, void *), void *data);
size_t qemu_plugin_tb_n_insns(const void *block);
void *qemu_plugin_tb_get_insn(const void *block, size_t index);
uint64_t qemu_plugin_insn_vaddr(const void *insn);

enum { READS_AND_WRITES = 3, PAGE = 4096 };

int qemu_plugin_version = VERSION;

static unsigned long long instructions, hash;

/* Only the place within its page counts, since the pages themselves may move from run to run. */
static void touched(unsigned cpu, uint32_t info, uint64_t address, void *data) {
    hash = (hash ^ address % PAGE) * 0x100000001b3;
}

static void executed(unsigned cpu, void *address) {
    instructions++;
    touched(cpu, 0, (uintptr_t)address, NULL);
}

static void translated(uint64_t id, void *block) {
    for (size_t i = 0; i < qemu_plugin_tb_n_insns(block); i++) {
        void *insn = qemu_plugin_tb_get_insn(block, i);
        qemu_plugin_register_vcpu_insn_exec_cb(insn, executed, 0, (void *)qemu_plugin_insn_vaddr(insn));
        qemu_plugin_register_vcpu_mem_cb(insn, touched, 0, READS_AND_WRITES, NULL);
    }
}

static void ended(uint64_t id, void *data) {
    fprintf(stderr, "%llu %llu\n", instructions, hash);
}

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv) {
    qemu_plugin_register_vcpu_tb_trans_cb(id, translated);
    qemu_plugin_register_atexit_cb(id, ended, NULL);
    return 0;
}
