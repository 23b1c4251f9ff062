/* Just enough of Linux to run one static executable in ring 3, with exact page faults.
 *
 * The job comes from the disk. What the program does goes to the printer port as records: a kind, a length of four
 * bytes, and so many bytes. The kind is '1' or '2' for what it writes, and 'x' for its end.
 */
#include <asm/prctl.h>
#include <asm/unistd.h>
#include <elf.h>
#include <linux/errno.h>
#include <linux/mman.h>

typedef unsigned long u64;
typedef unsigned char u8;

#define PHYSICAL(address) ((void *)(0xffff800000000000 + (address)))
#define STACK_TOP 0x7ffffffff000

/* The first two are as in boot.S. */
enum { PML4 = 0x1000, KERNEL_STACK = 0x80000, JOB = 2 << 20, PAGE = 4096, SECTOR = 512, MOST_AREAS = 8192 };
enum { PRINTER_DATA = 0x378, PRINTER_CONTROL = 0x37a, DISK = 0x1f0, POWER = 0x8900 };
enum { PRESENT = 1, WRITABLE = 2, USER = 4 };
enum { KERNEL_CODE = 0x08, USER_DATA = 0x1b, USER_CODE = 0x23, TASK = 0x28 };
enum { DIVIDE_ERROR = 0, INVALID_OPCODE = 6, PAGE_FAULT = 14, SYSTEM_CALL = 256 };
enum { SIGILL = 4, SIGFPE = 8, SIGKILL = 9, SIGSEGV = 11, SIGNALS = 65 };
/* In place of a protection. */
enum { UNMAPPED = -1 };

/* The program's registers, as boot.S saves them. */
struct frame {
    u64 ax, bx, cx, dx, si, di, bp, r8, r9, r10, r11, r12, r13, r14, r15;
    u64 cause, error, ip, cs, flags, sp, ss;
};

/* The head of the disk, as mod.rs writes it. Each `_at` counts bytes from its start. */
static struct job {
    u64 bytes, memory, elf_at, input_at, arguments_at, input_bytes, arguments;
} *job;

/* What is mapped. A page gets its frame when it is first touched. */
static struct area {
    u64 from, to, protection;
} areas[MOST_AREAS];

static u64 area_count, next_frame, free_frames, next_map, heap_end, input_read, handlers[SIGNALS], signal_stack;

extern char on_syscall[], on_exceptions[];
_Noreturn void resume(struct frame *);

static void out(unsigned short port, u8 byte) { __asm__ volatile("outb %0, %1" ::"a"(byte), "d"(port)); }

static u8 in(unsigned short port) {
    u8 byte;
    __asm__ volatile("inb %1, %0" : "=a"(byte) : "d"(port));
    return byte;
}

static void set_msr(unsigned msr, u64 value) { __asm__ volatile("wrmsr" ::"c"(msr), "a"(value), "d"(value >> 32)); }

static void copy(void *to, const void *from, u64 bytes) {
    __asm__ volatile("rep movsb" : "+D"(to), "+S"(from), "+c"(bytes)::"memory");
}

static void clear(void *to, u64 bytes) {
    u64 words = bytes / 8;
    __asm__ volatile("rep stosq" : "+D"(to), "+c"(words) : "a"(0L) : "memory");
}

static u64 page_up(u64 bytes) { return (bytes + PAGE - 1) & -PAGE; }

static void print(const void *bytes, u64 count) {
    for (const u8 *at = bytes; count--; at++) {
        out(PRINTER_DATA, *at);
        /* A pulse on the strobe line. */
        out(PRINTER_CONTROL, 0x0d);
        out(PRINTER_CONTROL, 0x0c);
    }
}

static void record(u8 kind, const void *bytes, unsigned count) {
    print(&kind, 1);
    print(&count, 4);
    print(bytes, count);
}

/* One of the two is zero. */
static _Noreturn void end(u8 status, u8 signal) {
    record('x', (u8[]){signal, status}, 2);
    for (const char *word = "Shutdown"; *word; word++)
        out(POWER, *word);
    for (;;)
        __asm__("hlt");
}

/* By ATA's READ SECTORS, from the start of the disk. */
static void read_disk(u64 sectors, void *to) {
    for (u64 sector = 0; sector < sectors;) {
        u64 count = sectors - sector < 128 ? sectors - sector : 128;
        out(DISK + 6, 0xe0 | sector >> 24);
        out(DISK + 2, count);
        out(DISK + 3, sector);
        out(DISK + 4, sector >> 8);
        out(DISK + 5, sector >> 16);
        out(DISK + 7, 0x20);
        for (; count--; sector++) {
            while ((in(DISK + 7) & 0x88) != 0x08) {}
            u64 words = SECTOR / 2;
            __asm__ volatile("rep insw" : "+D"(to), "+c"(words) : "d"(DISK) : "memory");
        }
    }
}

static u64 new_frame(void) {
    u64 frame = free_frames;
    if (frame) {
        free_frames = *(u64 *)PHYSICAL(frame);
    } else {
        frame = next_frame;
        next_frame += PAGE;
        if (next_frame > job->memory)
            end(0, SIGKILL);
    }
    clear(PHYSICAL(frame), PAGE);
    return frame;
}

static u64 *page_entry(u64 address) {
    u64 *table = PHYSICAL(PML4);
    for (int shift = 39; shift > 12; shift -= 9) {
        u64 *entry = table + (address >> shift) % 512;
        if (!*entry)
            *entry = new_frame() | PRESENT | WRITABLE | USER;
        table = PHYSICAL(*entry & -PAGE);
    }
    return table + (address >> 12) % 512;
}

static u64 page_bits(u64 protection) {
    return (protection ? PRESENT | USER : 0) | (protection & PROT_WRITE ? WRITABLE : 0);
}

/* `table` maps the addresses from `base` on, with 1 << `shift` bytes to an entry. */
static void change_table(u64 *table, int shift, u64 base, u64 from, u64 to, long protection) {
    for (u64 i = from > base ? (from - base) >> shift : 0; i < 512 && base + (i << shift) < to; i++) {
        u64 frame = table[i] & -PAGE;
        if (!frame)
            continue;
        if (shift > 12) {
            change_table(PHYSICAL(frame), shift - 9, base + (i << shift), from, to, protection);
        } else if (protection != UNMAPPED) {
            table[i] = frame | page_bits(protection);
        } else {
            *(u64 *)PHYSICAL(frame) = free_frames;
            free_frames = frame;
            table[i] = 0;
        }
    }
}

/* Gives the touched pages of a range a protection, or frees them. */
static void change_pages(u64 from, u64 to, long protection) {
    change_table(PHYSICAL(PML4), 39, 0, from, to, protection);
    __asm__ volatile("mov %0, %%cr3" ::"r"((u64)PML4) : "memory");
}

static void set_area(u64 from, u64 to, long protection) {
    if (area_count + 2 > MOST_AREAS)
        end(0, SIGKILL);
    for (u64 i = area_count; i--;) {
        struct area old = areas[i];
        if (old.to <= from || to <= old.from)
            continue;
        areas[i] = areas[--area_count];
        if (old.from < from)
            areas[area_count++] = (struct area){old.from, from, old.protection};
        if (to < old.to)
            areas[area_count++] = (struct area){to, old.to, old.protection};
    }
    if (protection != UNMAPPED)
        areas[area_count++] = (struct area){from, to, protection};
    change_pages(from, to, protection);
}

static struct area *area_in(u64 from, u64 to) {
    for (u64 i = 0; i < area_count; i++)
        if (areas[i].from < to && from < areas[i].to)
            return areas + i;
    return 0;
}

static long map(u64 at, u64 bytes, u64 protection, u64 flags) {
    if (!(flags & MAP_ANONYMOUS))
        return -EBADF;
    if (bytes > 1L << 40)
        return -ENOMEM;
    bytes = page_up(bytes);
    if (flags & MAP_FIXED) {
        set_area(at, at + bytes, UNMAPPED);
    } else if (!at || area_in(at, at + bytes)) {
        /* Unlike Linux, this leaves a hole after each mapping, so that a stray access faults. */
        next_map -= bytes + PAGE;
        at = next_map;
    }
    set_area(at, at + bytes, protection);
    return at;
}

static long move_break(u64 to) {
    if (!to)
        return heap_end;
    if (page_up(to) > page_up(heap_end))
        set_area(page_up(heap_end), page_up(to), PROT_READ | PROT_WRITE);
    else if (page_up(to) < page_up(heap_end))
        set_area(page_up(to), page_up(heap_end), UNMAPPED);
    heap_end = to;
    return to;
}

static long read_input(void *to, u64 bytes) {
    if (bytes > job->input_bytes - input_read)
        bytes = job->input_bytes - input_read;
    copy(to, (u8 *)job + job->input_at + input_read, bytes);
    input_read += bytes;
    return bytes;
}

/* Each part is an address and a length. */
static long write_parts(u64 descriptor, const u64 *parts, u64 count) {
    long total = 0;
    for (; count--; parts += 2) {
        record('0' + descriptor, (void *)parts[0], parts[1]);
        total += parts[1];
    }
    return total;
}

static long system_call(u64 number, u64 a, u64 b, u64 c, u64 d) {
    enum { FS_BASE = 0xc0000100 };
    switch (number) {
    case __NR_read: return read_input((void *)b, c);
    case __NR_write: return write_parts(a, (u64[]){b, c}, 1);
    case __NR_writev: return write_parts(a, (u64 *)b, c);
    case __NR_mmap: return map(a, b, c, d);
    case __NR_brk: return move_break(a);
    case __NR_mprotect: set_area(a, page_up(a + b), c); return 0;
    case __NR_munmap: set_area(a, page_up(a + b), UNMAPPED); return 0;
    case __NR_madvise:
        if (c == MADV_DONTNEED)
            change_pages(a, page_up(a + b), UNMAPPED);
        return 0;
    case __NR_rt_sigaction:
        if (b && a < SIGNALS)
            handlers[a] = *(u64 *)b;
        return 0;
    case __NR_sigaltstack:
        if (a)
            signal_stack = ((u64 *)a)[0] + ((u64 *)a)[2];
        return 0;
    case __NR_arch_prctl:
        if (a != ARCH_SET_FS)
            return -EINVAL;
        set_msr(FS_BASE, b);
        return 0;
    case __NR_rt_sigprocmask: return 0;
    case __NR_getpid:
    case __NR_gettid:
    case __NR_set_tid_address: return 1;
    case __NR_ioctl: return -ENOTTY;
    case __NR_lseek: return -ESPIPE;
    case __NR_tgkill: end(0, c);
    case __NR_exit:
    case __NR_exit_group: end(a, 0);
    default: return -ENOSYS;
    }
}

/* A handler runs once, and must not return. */
static void deliver(struct frame *frame, u64 signal, u64 address) {
    /* 0 and 1 are SIG_DFL and SIG_IGN. */
    if (handlers[signal] < 2 || frame->cs == KERNEL_CODE)
        end(0, signal);
    u64 top = signal_stack ? signal_stack : frame->sp - 128;
    u64 *info = (u64 *)((top & -16) - 128);
    info[0] = signal;
    info[2] = address;
    /* The return address. */
    info[-1] = 0;
    frame->sp = (u64)(info - 1);
    frame->ip = handlers[signal];
    frame->di = signal;
    frame->si = (u64)info;
    frame->dx = 0;
    handlers[signal] = 0;
}

static void page_fault(struct frame *frame) {
    u64 address;
    __asm__ volatile("mov %%cr2, %0" : "=r"(address));
    struct area *area = area_in(address, address + 1);
    if (area && area->protection && !(frame->error & PRESENT))
        *page_entry(address) = new_frame() | page_bits(area->protection);
    else
        deliver(frame, SIGSEGV, address);
}

void trap(struct frame *frame) {
    switch (frame->cause) {
    case SYSTEM_CALL: frame->ax = system_call(frame->ax, frame->di, frame->si, frame->dx, frame->r10); break;
    case PAGE_FAULT: page_fault(frame); break;
    case DIVIDE_ERROR: deliver(frame, SIGFPE, 0); break;
    case INVALID_OPCODE: deliver(frame, SIGILL, 0); break;
    default: deliver(frame, SIGSEGV, 0);
    }
}

static void set_up_traps(void) {
    enum { STAR = 0xc0000081, LSTAR = 0xc0000082, FLAG_MASK = 0xc0000084 };
    static u64 gdt[7], idt[64];
    static unsigned tss[26];
    tss[1] = KERNEL_STACK;
    /* Code and data of the kernel, data and code of the program, and the task. */
    gdt[1] = 0x00af9b000000ffff;
    gdt[2] = 0x00cf93000000ffff;
    gdt[3] = 0x00cff3000000ffff;
    gdt[4] = 0x00affb000000ffff;
    gdt[5] = 0x89L << 40 | (u64)tss << 16 | (sizeof tss - 1);
    for (u64 i = 0; i < 32; i++) {
        u64 entry = (u64)on_exceptions + 16 * i;
        idt[2 * i] = entry >> 16 << 48 | 0x8eL << 40 | KERNEL_CODE << 16 | entry % 65536;
    }
    struct __attribute__((packed)) {
        short limit;
        void *base;
    } gdt_pointer = {sizeof gdt - 1, gdt}, idt_pointer = {sizeof idt - 1, idt};
    __asm__ volatile("lgdt %0; lidt %1; ltr %w2" ::"m"(gdt_pointer), "m"(idt_pointer), "r"(TASK) : "memory");
    set_msr(STAR, (u64)KERNEL_CODE << 32);
    set_msr(LSTAR, (u64)on_syscall);
    set_msr(FLAG_MASK, 0x700);
}

/* Sets OSXSAVE, and says that the system saves all registers up to those of AVX-512. */
static void enable_vectors(void) {
    __asm__ volatile("mov %0, %%cr4" ::"r"(0x40620L));
    __asm__ volatile("xsetbv" ::"c"(0), "a"(0xe7), "d"(0));
}

/* Gives the address of the file's first byte. */
static u64 load(Elf64_Ehdr *elf) {
    Elf64_Phdr *headers = (void *)elf + elf->e_phoff;
    u64 image = 0;
    for (Elf64_Phdr *it = headers; it < headers + elf->e_phnum; it++) {
        if (it->p_type != PT_LOAD)
            continue;
        if (!image)
            image = it->p_vaddr - it->p_offset;
        heap_end = page_up(it->p_vaddr + it->p_memsz);
        set_area(it->p_vaddr & -PAGE, heap_end, PROT_READ | PROT_WRITE);
        copy((void *)it->p_vaddr, (void *)elf + it->p_offset, it->p_filesz);
        set_area(it->p_vaddr & -PAGE, heap_end, it->p_flags & PF_W ? PROT_READ | PROT_WRITE : PROT_READ);
    }
    heap_end += 1 << 20;
    return image;
}

/* Lays out the arguments, an empty environment and the auxiliary vector. Gives the stack pointer. */
static u64 make_stack(Elf64_Ehdr *elf, u64 image) {
    set_area(STACK_TOP - (8 << 20), STACK_TOP, PROT_READ | PROT_WRITE);
    char *text = (char *)STACK_TOP - PAGE;
    copy(text, (void *)job + job->arguments_at, PAGE);
    u64 *start = (u64 *)(STACK_TOP - 16 * PAGE), *top = start;
    *top++ = job->arguments;
    for (u64 i = 0; i < job->arguments; i++)
        for (*top++ = (u64)text; *text++;) {}
    u64 rest[] = {0, 0, AT_PHDR, image + elf->e_phoff, AT_PHNUM, elf->e_phnum, AT_PHENT, sizeof(Elf64_Phdr),
                  AT_PAGESZ, PAGE, AT_RANDOM, image, AT_NULL, 0};
    copy(top, rest, sizeof rest);
    return (u64)start;
}

void boot(void) {
    job = PHYSICAL(JOB);
    read_disk(1, job);
    read_disk((job->bytes + SECTOR - 1) / SECTOR, job);
    next_frame = page_up(JOB + job->bytes);
    next_map = 0x7f0000000000;
    set_up_traps();
    enable_vectors();

    Elf64_Ehdr *elf = (void *)job + job->elf_at;
    struct frame first;
    clear(&first, sizeof first);
    first.sp = make_stack(elf, load(elf));
    first.ip = elf->e_entry;
    first.cs = USER_CODE;
    first.ss = USER_DATA;
    first.flags = 2;
    resume(&first);
}
