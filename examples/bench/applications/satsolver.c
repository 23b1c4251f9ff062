// Decides random 3-SAT formulas by clause learning; stresses watch lists, growing vectors and unpredictable branches.

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Variable v has the literals 2v and 2v + 1, its negation.
typedef struct { int64_t size, *lit; } Clause;
typedef struct { Clause **items; int64_t size, room; } ClauseVector;
typedef struct { int64_t level; Clause *reason; int64_t activity, phase; bool seen; } Variable;

static Variable vars[500];
static int64_t truth[1000]; // 1 true, -1 false, 0 open
static ClauseVector watches[1000], clauses;
static int64_t trail[500], trail_size, queue_head, level_start[500], level;
static int64_t n_vars, learnt[500], learnt_size, bump, conflicts, seed;

static int64_t next_rand(int64_t n) {
    seed = seed * 69621 % 2147483647;
    return seed % n;
}

static int64_t negate(int64_t l) { return l ^ 1; }

static void push(ClauseVector *v, Clause *c) {
    if (v->size == v->room) {
        v->room = 2 * v->room + 4;
        v->items = realloc(v->items, v->room * sizeof *v->items);
    }
    v->items[v->size++] = c;
}

// Makes a clause of the literals in learnt, and watches the first two.
static Clause *add_clause(void) {
    Clause *c = malloc(sizeof *c);
    c->size = learnt_size;
    c->lit = malloc(learnt_size * sizeof *c->lit);
    memcpy(c->lit, learnt, learnt_size * sizeof *c->lit);
    push(&clauses, c);
    push(&watches[learnt[0]], c);
    push(&watches[learnt[1]], c);
    return c;
}

static void assume(int64_t l, Clause *reason) {
    truth[l] = 1;
    truth[negate(l)] = -1;
    vars[l / 2].level = level;
    vars[l / 2].reason = reason;
    trail[trail_size++] = l;
}

// Tells whether the clause goes on watching the falsified literal.
static bool visit(Clause *c, int64_t falsified, Clause **conflict) {
    int64_t *lit = c->lit;
    if (lit[0] == falsified) {
        lit[0] = lit[1];
        lit[1] = falsified;
    }
    if (truth[lit[0]] == 1) return true;
    for (int64_t k = 2; k < c->size; k++)
        if (truth[lit[k]] >= 0) {
            lit[1] = lit[k];
            lit[k] = falsified;
            push(&watches[lit[1]], c);
            return false;
        }
    if (truth[lit[0]] == 0) assume(lit[0], c);
    else *conflict = c;
    return true;
}

// Returns a clause that has become false, if there is one.
static Clause *propagate(void) {
    Clause *conflict = NULL;
    while (queue_head < trail_size && !conflict) {
        int64_t falsified = negate(trail[queue_head++]), kept = 0;
        ClauseVector *list = &watches[falsified];
        for (int64_t i = 0; i < list->size; i++) {
            Clause *c = list->items[i];
            if (conflict || visit(c, falsified, &conflict)) list->items[kept++] = c;
        }
        list->size = kept;
    }
    return conflict;
}

static void decay(void) {
    bump += bump / 16;
    if (bump > 1000000000000) {
        for (int64_t v = 0; v < n_vars; v++) vars[v].activity /= 1048576;
        bump /= 1048576;
    }
}

// Resolves back to the first unique implication point, and returns the level to jump to.
static int64_t analyse(const Clause *c) {
    int64_t at = trail_size, open = 0, first = 0, target = 0;
    learnt_size = 1;
    do {
        for (int64_t k = first; k < c->size; k++) {
            Variable *v = &vars[c->lit[k] / 2];
            if (!v->seen && v->level > 0) {
                v->seen = true;
                v->activity += bump;
                if (v->level == level) open++;
                else learnt[learnt_size++] = c->lit[k];
            }
        }
        do at--; while (!vars[trail[at] / 2].seen);
        Variable *v = &vars[trail[at] / 2];
        v->seen = false;
        c = v->reason;
        first = 1;
    } while (--open > 0);
    learnt[0] = negate(trail[at]);
    for (int64_t k = 1; k < learnt_size; k++) {
        int64_t l = learnt[k];
        vars[l / 2].seen = false;
        if (vars[l / 2].level > target) {
            target = vars[l / 2].level;
            learnt[k] = learnt[1];
            learnt[1] = l;
        }
    }
    return target;
}

static void backjump(int64_t target) {
    if (level <= target) return;
    while (trail_size > level_start[target]) {
        int64_t l = trail[--trail_size];
        truth[l] = truth[negate(l)] = 0;
        vars[l / 2].phase = l % 2;
    }
    queue_head = trail_size;
    level = target;
}

static void decide(void) {
    int64_t most = -1, best = 0;
    for (int64_t v = 0; v < n_vars; v++)
        if (truth[2 * v] == 0 && vars[v].activity > most) {
            most = vars[v].activity;
            best = v;
        }
    level_start[level++] = trail_size;
    assume(2 * best + vars[best].phase, NULL);
}

static bool solve(void) {
    for (int64_t patience = 100;;) {
        Clause *conflict = propagate();
        if (conflict) {
            conflicts++;
            if (level == 0) return false;
            backjump(analyse(conflict));
            assume(learnt[0], learnt_size == 1 ? NULL : add_clause());
            decay();
        } else if (trail_size == n_vars) {
            return true;
        } else if (conflicts > patience) {
            patience += patience / 2;
            backjump(0);
        } else {
            decide();
        }
    }
}

static void new_formula(void) {
    for (int64_t i = 0; i < clauses.size; i++) {
        free(clauses.items[i]->lit);
        free(clauses.items[i]);
    }
    clauses.size = 0;
    for (int64_t i = 0; i < 2 * n_vars; i++) truth[i] = watches[i].size = vars[i / 2].activity = 0;
    trail_size = queue_head = level = conflicts = 0;
    bump = 1048576;
    learnt_size = 3;
    while (clauses.size < n_vars * 426 / 100) {
        for (int64_t i = 0; i < 3; i++) learnt[i] = next_rand(2 * n_vars);
        if (learnt[0] / 2 != learnt[1] / 2 && learnt[0] / 2 != learnt[2] / 2 && learnt[1] / 2 != learnt[2] / 2)
            add_clause();
    }
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    n_vars = read_int();
    int64_t formulas = read_int();
    seed = read_int();
    for (; formulas > 0; formulas--) {
        new_formula();
        fputs(solve() ? "sat " : "unsat ", stdout);
        print_line(conflicts);
    }
    return 0;
}
