// Simulates a job shop with queues and breakdowns, event by event; stresses a pairing heap, linked queues and allocation.

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct Job { int64_t born, queued; bool urgent; int64_t step, steps, route[6]; struct Job *behind; } Job;
typedef struct { Job *front, *back; int64_t length; } Queue;
typedef struct { int64_t idle; bool broken; int64_t pace; Queue rush, normal; int64_t served, waited, longest; } Station;

// kind is 'A' for an arrival, 'D' for a finished step, 'B' for a breakdown and 'R' for a repair.
typedef struct Event {
    int64_t time, serial;
    unsigned char kind;
    Station *place;
    Job *work;
    struct Event *child, *sibling;
} Event;
typedef struct { int64_t a, b; } Generator;

static Station stations[200];
static int64_t station_count, now, serials;
static Event *agenda;
static Generator demand, mishap;
static struct { int64_t started, finished, scrapped, flow_time, histogram[8]; } stats;

// Two multiplicative generators combined.
static int64_t uniform(Generator *g, int64_t n) {
    g->a = g->a * 40014 % 2147483563;
    g->b = g->b * 40692 % 2147483399;
    int64_t z = g->a - g->b;
    if (z < 1) z += 2147483562;
    return z % n;
}

// Nearly exponential: the logarithm is linear between powers of two.
static int64_t delay(Generator *g, int64_t mean) {
    int64_t u = 1 + uniform(g, 65535), halvings = 0;
    for (; u < 32768; u *= 2) halvings++;
    return 1 + mean * (32768 * halvings + 65536 - u) / 49152;
}

static bool earlier(const Event *a, const Event *b) {
    return a->time < b->time || (a->time == b->time && a->serial < b->serial);
}

static Event *meld(Event *a, Event *b) {
    if (!a) return b;
    if (!b) return a;
    if (earlier(b, a)) { Event *t = a; a = b; b = t; }
    b->sibling = a->child;
    a->child = b;
    return a;
}

static Event *meld_pairs(Event *list) {
    Event *stack = NULL, *whole = NULL;
    while (list) {
        Event *a = list, *b = a->sibling;
        list = b ? b->sibling : NULL;
        a = meld(a, b);
        a->sibling = stack;
        stack = a;
    }
    while (stack) {
        Event *a = stack;
        stack = a->sibling;
        whole = meld(whole, a);
    }
    return whole;
}

static void schedule(int64_t after, unsigned char kind, Station *place, Job *work) {
    Event *e = malloc(sizeof *e);
    *e = (Event){now + after, serials++, kind, place, work, NULL, NULL};
    agenda = meld(agenda, e);
}

static void enqueue(Queue *q, Job *j) {
    j->behind = NULL;
    if (q->length == 0) q->front = j;
    else q->back->behind = j;
    q->back = j;
    q->length++;
}

static Job *dequeue(Queue *q) {
    Job *j = q->front;
    q->front = j->behind;
    q->length--;
    return j;
}

static int64_t backlog(const Station *s) { return s->rush.length + s->normal.length; }

static void dispatch(Station *s) {
    while (!s->broken && s->idle > 0 && backlog(s) > 0) {
        Job *j = dequeue(s->rush.length > 0 ? &s->rush : &s->normal);
        s->idle--;
        s->waited += now - j->queued;
        schedule(s->pace / 2 + delay(&demand, s->pace / 2), 'D', s, j);
    }
}

// A step may be done at its own station or at the next one, whichever has less to do.
static void forward(Job *j) {
    Station *s = &stations[j->route[j->step]], *other = &stations[(j->route[j->step] + 1) % station_count];
    if (backlog(other) < backlog(s) || (s->broken && !other->broken)) s = other;
    j->queued = now;
    enqueue(j->urgent ? &s->rush : &s->normal, j);
    if (backlog(s) > s->longest) s->longest = backlog(s);
    dispatch(s);
}

static void arrive(void) {
    Job *j = malloc(sizeof *j);
    j->born = now;
    j->urgent = uniform(&demand, 10) == 0;
    j->step = 0;
    j->steps = 2 + uniform(&demand, 5);
    for (int64_t i = 0; i < j->steps; i++) j->route[i] = uniform(&demand, station_count);
    stats.started++;
    forward(j);
    schedule(delay(&demand, 2200 / station_count), 'A', NULL, NULL);
}

static void retire(Job *j) {
    int64_t spent = now - j->born, bin = 0;
    stats.finished++;
    stats.flow_time += spent;
    for (; spent >= 2000 && bin < 7; spent /= 2) bin++;
    stats.histogram[bin]++;
    free(j);
}

// One step in 200 ruins the job, and nine have to be done again.
static void finish_step(Station *s, Job *j) {
    s->idle++;
    s->served++;
    int64_t quality = uniform(&mishap, 200);
    if (quality == 0) {
        stats.scrapped++;
        free(j);
    } else {
        if (quality >= 10) j->step++;
        if (j->step == j->steps) retire(j);
        else forward(j);
    }
    dispatch(s);
}

static void handle(const Event *e) {
    Station *s = e->place;
    switch (e->kind) {
    case 'D': finish_step(s, e->work); break;
    case 'A': arrive(); break;
    case 'B':
        s->broken = true;
        schedule(delay(&mishap, 3000), 'R', s, NULL);
        break;
    default:
        s->broken = false;
        schedule(delay(&mishap, 60000), 'B', s, NULL);
        dispatch(s);
    }
}

static void figure(const char *label, int64_t n) { printf("%s%" PRId64 "\n", label, n); }

static void report(void) {
    figure("started ", stats.started);
    figure("scrapped ", stats.scrapped);
    figure("clock ", now);
    figure("mean flow time ", stats.flow_time / stats.finished);
    int64_t waited = 0, served = 0, worst = 0;
    for (int64_t i = 0; i < station_count; i++) {
        waited += stations[i].waited;
        served += stations[i].served;
        if (stations[i].longest > stations[worst].longest) worst = i;
    }
    figure("mean wait ", waited / served);
    figure("longest queue at ", worst);
    for (int64_t i = 0; i < 8; i++) figure("bin ", stats.histogram[i]);
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

int main(void) {
    station_count = read_int();
    int64_t orders = read_int(), seed = read_int();
    demand = (Generator){seed, seed + 1};
    mishap = (Generator){seed + 2, seed + 3};
    for (int64_t i = 0; i < station_count; i++) {
        stations[i].idle = 1 + uniform(&demand, 4);
        stations[i].pace = stations[i].idle * (380 + uniform(&demand, 100));
        schedule(delay(&mishap, 60000), 'B', &stations[i], NULL);
    }
    arrive();
    while (stats.finished < orders) {
        Event *e = agenda;
        agenda = meld_pairs(e->child);
        now = e->time;
        handle(e);
        free(e);
    }
    report();
    return 0;
}
