/* The reports of --checks: the faulty place and the cause, what is known of the block, and the chain of calls. */
#include "bounds.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <sysexits.h>
#include <unistd.h>

static const char *subject_of(uint32_t site) {
    return prev_checked.text + prev_checked.sites[site].subject;
}

static const char *function_of(uint32_t site) {
    return prev_checked.text + prev_checked.functions[prev_checked.sites[site].function].name;
}

static const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

__attribute__((format(printf, 1, 2))) static void say(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
}

static void say_place(uint32_t index) {
    const struct prev_site *site = &prev_checked.sites[index];
    say("%s:%" PRIu32 ":%" PRIu32, prev_checked.text + site->file, site->line, site->column);
}

static void begin_report(uint32_t site) {
    prev_end_output();
    say_place(site);
    say(": runtime error: ");
}

/* A word of a chain of calls. Each call shifted its number in from the right, so the oldest may have been lost. */
struct chain {
    uint64_t word;
    int bits_left;
};

static bool take_number(struct chain *chain, struct choice choice, uint32_t *number) {
    *number = chain->word & (((uint64_t)1 << choice.bits) - 1);
    chain->word >>= choice.bits;
    chain->bits_left -= choice.bits;
    return chain->bits_left >= 0;
}

static void say_call(uint32_t site, uint32_t times) {
    say("  called from `%s` at ", function_of(site));
    say_place(site);
    if (times > 1)
        say(", %" PRIu32 " times", times);
    say("\n");
}

/* Follows the calls within a group of recursive functions, back to where the group was entered. */
static void say_recursion(const struct prev_function *function, struct chain *chain) {
    uint32_t site = 0, times = 0, number;
    bool known;
    while ((known = take_number(chain, function->recursive, &number)) && number > 0) {
        uint32_t call = function->recursive.first + number - 1;
        if (times > 0 && call != site) {
            say_call(site, times);
            times = 0;
        }
        site = call;
        times++;
        function = &prev_checked.functions[prev_checked.sites[call].function];
    }
    if (times > 0)
        say_call(site, times);
    if (!known)
        say("  ... (any earlier recursive calls are not kept)\n");
}

_Noreturn static void end_report(uint32_t site, uint64_t entering, uint64_t recursive) {
    struct chain entries = {entering, 64}, recursion = {recursive, 64};
    if (prev_checked.sites[site].kind != SITE_GLOBAL && prev_checked.sites[site].kind != SITE_STRING) {
        say("in `%s` at ", function_of(site));
        say_place(site);
        say("\n");
        for (;;) {
            const struct prev_function *function = &prev_checked.functions[prev_checked.sites[site].function];
            uint32_t number;
            if (function->recursive.count > 0)
                say_recursion(function, &recursion);
            if (!take_number(&entries, function->entering, &number)) {
                say("  ... (earlier calls are not kept)\n");
                break;
            }
            site = function->entering.first + number;
            if (prev_checked.sites[site].kind == SITE_START)
                break;
            say_call(site, 1);
        }
    }
    _exit(EX_SOFTWARE);
}

/* As in "the variable `a` of 32 bytes". */
static void say_object(const struct header *header) {
    if (is_from_new(header))
        say("a block");
    else if (prev_checked.sites[header->made].kind == SITE_STRING)
        say("a string constant");
    else
        say("the variable `%s`", subject_of(header->made));
    say(" of %" PRIu64 " byte%s", bytes_of(header), plural(bytes_of(header)));
    if (header->ended)
        say(is_from_new(header) ? " that has been deleted" : ", whose call has returned");
}

static void say_history(const struct header *header) {
    say_place(header->made);
    if (is_from_new(header))
        say(": note: the block was made here\n");
    else if (prev_checked.sites[header->made].kind == SITE_STRING)
        say(": note: the string is here\n");
    else
        say(": note: `%s` is declared here\n", subject_of(header->made));
    if (header->ended) {
        say_place(header->ended);
        if (is_from_new(header))
            say(": note: the block was deleted here\n");
        else
            say(": note: `%s` returned here\n", subject_of(header->ended));
    }
}

/* The block that a pointer was made for. If there is none to be found, this says what is known of the pointer. */
static const struct header *origin_of(uint64_t pointer) {
    const struct header *header = header_of(prev_checked.bounds, pointer);
    uint64_t tag = tag_of(pointer), generations = (tag_of(header->start) + TAG_COUNT - tag) % TAG_COUNT;
    if (header->made && tag == tag_of(header->start))
        return header;
    if (tag && generations > 0 && generations <= tag_of(header->size))
        say("a pointer to a block that was deleted long ago, or to a variable whose call returned long ago");
    else if (tag && (header = prev_nearest_with_tag(pointer)))
        return header;
    else if (pointer == 0)
        say("nil");
    else
        say("the address %" PRId64 ", which belongs to no variable or block", (int64_t)pointer);
    return NULL;
}

/* Whether the access would have been right if `new` counted elements. */
static bool looks_sized_in_elements(const struct header *header, uint64_t offset) {
    uint64_t bytes = bytes_of(header);
    bool may_be_count = prev_checked.sites[header->made].kind == SITE_NEW || bytes % CELL != 0;
    return is_from_new(header) && !header->ended && may_be_count && offset / CELL <= bytes && bytes > 0;
}

void prev_fail_access(int64_t site, uint64_t pointer, uint64_t offset, uint64_t entering, uint64_t recursive) {
    uint64_t address = header_of(prev_checked.bounds, pointer)->start + offset;
    begin_report(site);
    say("`%s` %s ", subject_of(site), prev_checked.sites[site].kind == SITE_WRITE ? "writes" : "reads");
    const struct header *origin = header_of(prev_checked.bounds, pointer);
    if (!origin->made || tag_of(origin->start) != tag_of(pointer)) {
        say("through ");
        if ((origin = origin_of(pointer)))
            say("a stray pointer, ");
    }
    if (!origin) {
        say("\n");
        end_report(site, entering, recursive);
    }
    offset = address - origin->start;
    say("at byte %" PRId64, (int64_t)offset);
    if (offset % CELL == 0)
        say(" (cell %" PRId64 ")", (int64_t)offset / CELL);
    say(" of ");
    say_object(origin);
    say("\n");
    say_history(origin);
    if (looks_sized_in_elements(origin, offset))
        say("help: `new` takes bytes, and a `char` takes 8, as does an `int`, a `bool` or a pointer; "
            "for %" PRIu64 " of them, write `new (8 * %" PRIu64 ")`\n",
            bytes_of(origin), bytes_of(origin));
    end_report(site, entering, recursive);
}

void prev_fail_index(int64_t site, int64_t index, int64_t length, uint64_t entering, uint64_t recursive) {
    begin_report(site);
    say("index %" PRId64 " is outside `%s`, ", index, subject_of(site));
    /* An array behind a pointer has no length to go by. */
    if (length > 0)
        say("an array of length %" PRId64 "\n", length);
    else
        say("and further away than any memory\n");
    end_report(site, entering, recursive);
}

void prev_fail_division(int64_t site, uint64_t entering, uint64_t recursive) {
    begin_report(site);
    say("division by zero\n");
    end_report(site, entering, recursive);
}

void prev_fail_new(int64_t site, int64_t bytes, uint64_t entering, uint64_t recursive) {
    if (prev_checked.sites[site].kind == SITE_LOCAL)
        prev_fail("stack overflow");
    begin_report(site);
    if (bytes < 0)
        say("new was asked for a negative size, %" PRId64 " bytes\n", bytes);
    else
        say("out of memory: new cannot allocate %" PRId64 " bytes\n", bytes);
    end_report(site, entering, recursive);
}

void prev_fail_del(int64_t site, uint64_t pointer, uint64_t entering, uint64_t recursive) {
    begin_report(site);
    say("`del` of ");
    const struct header *origin = origin_of(pointer);
    if (!origin) {
        say("\n");
        end_report(site, entering, recursive);
    }
    if (pointer != origin->start)
        say("a pointer to byte %" PRId64 " of ", (int64_t)(pointer - origin->start));
    say_object(origin);
    say("\n");
    say_history(origin);
    if (!origin->ended)
        say("help: `del` takes only a pointer that `new` gave\n");
    end_report(site, entering, recursive);
}
