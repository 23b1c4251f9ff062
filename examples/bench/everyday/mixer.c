// Mixes mono tracks into interleaved channels, adds an echo, fades out, clips, and meters the peaks.

#include <stdio.h>
#include <stdlib.h>

struct track {
    long *sound, length, gains[8];
};

static struct track tracks[8];
static long channels, peaks[8];
static long seed;

static long next_random(long bound) {
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

static long mix(long sum, long value) {
    return (sum * 31 + value) % 1000000007;
}

static long read_int(void) {
    long value;
    return scanf("%ld", &value) == 1 ? value : 0;
}

static void print_line(long value) {
    printf("%ld\n", value);
}

// A sawtooth with some hiss.
static void record(struct track *t, long length) {
    t->sound = calloc(length, sizeof(long));
    t->length = length;
    long period = 20 + next_random(200);
    for (long i = 0; i < length; i++) t->sound[i] = i % period * 24000 / period - 12000 + next_random(500);
}

static void add_track(long *out, const struct track *t, long start) {
    for (long i = 0; i < t->length; i++)
        for (long c = 0; c < channels; c++) out[(start + i) * channels + c] += t->sound[i] * t->gains[c] / 256;
}

static void echo(long *out, long frames, long delay) {
    for (long i = delay * channels; i < frames * channels; i++) out[i] += out[i - delay * channels] * 3 / 8;
}

static void fade_out(long *out, long frames, long length) {
    for (long i = frames - length; i < frames; i++)
        for (long c = 0; c < channels; c++) out[i * channels + c] = out[i * channels + c] * (frames - i) / length;
}

// Returns the number of samples that were too loud.
static long clip(long *out, long count) {
    long clipped = 0;
    for (long i = 0; i < count; i++) {
        if (out[i] > 32767) {
            out[i] = 32767;
            clipped++;
        } else if (out[i] < -32768) {
            out[i] = -32768;
            clipped++;
        }
    }
    return clipped;
}

static void meter(const long *out, long frames) {
    for (long c = 0; c < channels; c++) {
        peaks[c] = 0;
        for (long i = 0; i < frames; i++) {
            long level = labs(out[i * channels + c]);
            if (level > peaks[c]) peaks[c] = level;
        }
    }
}

int main(void) {
    long frames = read_int();
    channels = read_int();
    long takes = read_int();
    seed = read_int();
    long *out = calloc(frames * channels, sizeof(long));
    for (long t = 0; t < 8; t++) record(&tracks[t], frames / 2 + next_random(frames / 2));
    long clipped = 0, checksum = 0;
    for (long take = 0; take < takes; take++) {
        for (long i = 0; i < frames * channels; i++) out[i] = 0;
        for (long t = 0; t < 8; t++) {
            for (long i = 0; i < channels; i++) tracks[t].gains[i] = next_random(256);
            add_track(out, &tracks[t], next_random(frames - tracks[t].length));
        }
        echo(out, frames, 1 + next_random(frames / 10));
        fade_out(out, frames, frames / 8);
        clipped += clip(out, frames * channels);
        meter(out, frames);
        checksum = mix(mix(checksum, peaks[take % channels]), out[next_random(frames * channels)] + 32768);
    }
    print_line(clipped);
    print_line(checksum);
    return 0;
}
