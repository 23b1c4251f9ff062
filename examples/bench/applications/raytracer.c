// Traces rays among mirrored spheres over a chequered floor, in fixed point; stresses small records and vector helpers.

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>

enum { ONE = 4096, FAR = 200 * ONE };

typedef struct { int64_t x, y, z; } Vec;
typedef struct { Vec origin, heading; } Ray;
typedef struct { Vec colour; int64_t mirror; bool glossy; } Material;
typedef struct { Vec centre; int64_t radius; Material surface; } Sphere;
typedef struct { Vec position, colour; } Light;
typedef struct { Vec point, normal; const Material *surface; } Hit;
typedef struct { int64_t count; Sphere spheres[64]; Light lights[3]; Material tiles[2]; int64_t rays; } Scene;

static int64_t times(int64_t a, int64_t b) { return a * b / ONE; }

static int64_t root(int64_t n) {
    if (n <= 0) return 0;
    int64_t guess = 1;
    for (int64_t rest = n; rest > 0; rest /= 16) guess *= 4;
    for (int64_t better; (better = (guess + n / guess) / 2) < guess;) guess = better;
    return guess;
}

static Vec subtract(Vec a, Vec b) { return (Vec){a.x - b.x, a.y - b.y, a.z - b.z}; }
static int64_t dot(Vec a, Vec b) { return (a.x * b.x + a.y * b.y + a.z * b.z) / ONE; }

// a + k b
static Vec along(Vec a, Vec b, int64_t k) {
    return (Vec){a.x + times(k, b.x), a.y + times(k, b.y), a.z + times(k, b.z)};
}

static Vec tint(Vec a, Vec b) { return (Vec){times(a.x, b.x), times(a.y, b.y), times(a.z, b.z)}; }

// Returns the length that v had.
static int64_t normalise(Vec *v) {
    int64_t length = root(v->x * v->x + v->y * v->y + v->z * v->z);
    if (length > 0) *v = (Vec){v->x * ONE / length, v->y * ONE / length, v->z * ONE / length};
    return length;
}

static int64_t distance_to_sphere(const Ray *r, const Sphere *s) {
    Vec offset = subtract(s->centre, r->origin);
    int64_t ahead = dot(offset, r->heading);
    if (ahead <= 0) return FAR;
    int64_t inside = times(s->radius, s->radius) - dot(offset, offset) + times(ahead, ahead);
    if (inside <= 0) return FAR;
    int64_t entry = ahead - root(inside * ONE);
    return entry > 0 ? entry : FAR;
}

static bool intersect(const Scene *world, const Ray *r, Hit *h) {
    int64_t nearest = FAR;
    const Sphere *ball = NULL;
    if (r->heading.y < 0) {
        int64_t d = r->origin.y * ONE / -r->heading.y;
        if (d < nearest) nearest = d;
    }
    for (int64_t i = 0; i < world->count; i++) {
        int64_t d = distance_to_sphere(r, &world->spheres[i]);
        if (d < nearest) {
            nearest = d;
            ball = &world->spheres[i];
        }
    }
    if (nearest >= FAR) return false;
    h->point = along(r->origin, r->heading, nearest);
    if (!ball) {
        h->normal = (Vec){0, ONE, 0};
        h->surface = &world->tiles[((h->point.x + 9 * FAR) / 8192 + (h->point.z + 9 * FAR) / 8192) % 2];
    } else {
        h->normal = subtract(h->point, ball->centre);
        normalise(&h->normal);
        h->surface = &ball->surface;
    }
    // Lifted off the surface, so that the next ray does not hit it at once.
    h->point = along(h->point, h->normal, 128);
    return true;
}

static bool blocked(const Scene *world, const Ray *r, int64_t reach) {
    for (int64_t i = 0; i < world->count; i++)
        if (distance_to_sphere(r, &world->spheres[i]) < reach) return true;
    return false;
}

static void illuminate(const Scene *world, const Hit *h, const Ray *bounce, const Light *lamp, Vec *colour) {
    Ray feeler = {h->point, subtract(lamp->position, h->point)};
    int64_t reach = normalise(&feeler.heading), facing = dot(feeler.heading, h->normal);
    if (facing <= 0 || blocked(world, &feeler, reach)) return;
    *colour = along(*colour, tint(lamp->colour, h->surface->colour), facing);
    int64_t gleam = dot(feeler.heading, bounce->heading);
    if (h->surface->glossy && gleam > 0) {
        for (int64_t k = 0; k < 4; k++) gleam = times(gleam, gleam);
        *colour = along(*colour, lamp->colour, gleam);
    }
}

static Vec trace(Scene *world, const Ray *r, int64_t depth) {
    Hit h;
    world->rays++;
    if (!intersect(world, r, &h)) return (Vec){1200 - r->heading.y / 4, 1800 - r->heading.y / 4, 3400};
    Ray bounce = {h.point, along(r->heading, h.normal, -2 * dot(r->heading, h.normal))};
    Vec colour = {h.surface->colour.x / 10, h.surface->colour.y / 10, h.surface->colour.z / 10};
    for (int64_t i = 0; i < 3; i++) illuminate(world, &h, &bounce, &world->lights[i], &colour);
    if (depth > 0 && h.surface->mirror > 0) colour = along(colour, trace(world, &bounce, depth - 1), h.surface->mirror);
    return colour;
}

static int64_t between(int64_t *seed, int64_t low, int64_t high) {
    *seed = (*seed * 1103515245 + 12345) % 2147483648;
    return low + *seed / 256 % (high - low);
}

static void paint(int64_t *seed, Vec *colour, int64_t most) {
    colour->x = between(seed, most / 4, most);
    colour->y = between(seed, most / 4, most);
    colour->z = between(seed, most / 4, most);
}

static void populate(Scene *world, int64_t count, int64_t seed) {
    world->count = count;
    for (int64_t i = 0; i < count; i++) {
        Sphere *s = &world->spheres[i];
        s->radius = between(&seed, 2000, 5000);
        s->centre.x = between(&seed, -8 * ONE, 8 * ONE);
        s->centre.y = s->radius + between(&seed, 0, 3 * ONE);
        s->centre.z = between(&seed, 0, 12 * ONE);
        paint(&seed, &s->surface.colour, ONE);
        if (i % 3 != 0) s->surface.mirror = between(&seed, 800, 3000);
        s->surface.glossy = i % 2 == 0;
    }
    for (int64_t i = 0; i < 3; i++) {
        world->lights[i].position = (Vec){(i - 1) * 12 * ONE, (10 + 3 * i) * ONE, (4 * i - 8) * ONE};
        paint(&seed, &world->lights[i].colour, 2200);
    }
    world->tiles[0].colour = (Vec){3600, 3600, 3400};
    world->tiles[1].colour = (Vec){600, 600, 900};
    world->tiles[1].mirror = 1400;
}

static int64_t level(int64_t channel) { return (channel < 0 ? 0 : channel >= ONE ? ONE - 1 : channel) / 16; }

// Prints a coarse picture in chars, and returns a checksum of all pixels.
static int64_t render(Scene *world, int64_t width, int64_t height) {
    Ray eye = {.origin = {0, 3 * ONE, -9 * ONE}};
    int64_t checksum = 0;
    for (int64_t y = 0; y < height; y++) {
        bool shown = y % (height / 14) == 0;
        for (int64_t x = 0; x < width; x++) {
            eye.heading = (Vec){(2 * x - width) * ONE / width, (height - 2 * y) * ONE / width - 500, 6000};
            normalise(&eye.heading);
            Vec colour = trace(world, &eye, 4);
            int64_t red = level(colour.x), green = level(colour.y), blue = level(colour.z);
            checksum = (checksum * 7 + red * 65536 + green * 256 + blue) % 1000000007;
            if (shown && x % (width / 50) == 0) putchar(".,:-=+*%#@"[(red + green + blue) / 77]);
        }
        if (shown) putchar('\n');
    }
    return checksum;
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    int64_t width = read_int(), height = read_int(), count = read_int();
    Scene world = {0};
    populate(&world, count, read_int());
    print_line(render(&world, width, height));
    print_line(world.rays);
    return 0;
}
