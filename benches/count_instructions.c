/* A plugin for qemu-user that counts the instructions of a program with one thread.
 *
 * At each sched_yield it stores the count so far, as 8 little-endian bytes, in the file that the variable
 * INSTRUCTIONS names. The program can then read its own count. Debian has no header for qemu's plugins,
 * so the few functions in use are declared here. */
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

enum { SCHED_YIELD_ON_ARM64 = 124, NO_REGISTERS = 0 };

/* A translation block is a run of instructions without a branch. */
struct block;
size_t qemu_plugin_tb_n_insns(const struct block *);
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id, void (*)(uint64_t, struct block *));
void qemu_plugin_register_vcpu_tb_exec_cb(struct block *, void (*)(unsigned, void *), int flags, void *);
void qemu_plugin_register_vcpu_syscall_ret_cb(uint64_t id, void (*)(uint64_t, unsigned, int64_t, int64_t));

int qemu_plugin_version = 1;

static uint64_t count;
static int file;

static void on_execution(unsigned cpu, void *instructions) {
    count += (uintptr_t)instructions;
}

static void on_translation(uint64_t id, struct block *block) {
    void *instructions = (void *)qemu_plugin_tb_n_insns(block);
    qemu_plugin_register_vcpu_tb_exec_cb(block, on_execution, NO_REGISTERS, instructions);
}

static void after_system_call(uint64_t id, unsigned cpu, int64_t number, int64_t result) {
    if (number == SCHED_YIELD_ON_ARM64 && pwrite(file, &count, sizeof count, 0) != sizeof count) abort();
}

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv) {
    const char *path = getenv("INSTRUCTIONS");
    if (!path || (file = open(path, O_WRONLY | O_CREAT, 0600)) < 0) return 1;
    qemu_plugin_register_vcpu_tb_trans_cb(id, on_translation);
    qemu_plugin_register_vcpu_syscall_ret_cb(id, after_system_call);
    return 0;
}
