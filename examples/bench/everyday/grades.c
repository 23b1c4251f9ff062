// Grades a school under many weightings of six marks, with sums by class and products of each pair of subjects.

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

struct student {
    long class, marks[6], score;
    bool passed;
};

static long weights[6], class_sums[20][6], products[6][6];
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

static void enrol(struct student *students, long count) {
    for (long i = 0; i < count; i++) {
        students[i].class = next_random(20);
        long talent = next_random(50);
        for (long s = 0; s < 6; s++) students[i].marks[s] = talent + next_random(51);
    }
}

// The worst mark does not count, and two marks below 30 fail.
static void grade(struct student *one) {
    long sum = 0, weight = 0, worst = 0, low = 0;
    for (long s = 0; s < 6; s++) {
        sum += weights[s] * one->marks[s];
        weight += weights[s];
        if (one->marks[s] < one->marks[worst]) worst = s;
        if (one->marks[s] < 30) low++;
    }
    one->score = (sum - weights[worst] * one->marks[worst]) / (weight - weights[worst]);
    one->passed = one->score >= 50 && low < 2;
}

static void tally(const struct student *students, long count) {
    for (long i = 0; i < count; i++)
        if (students[i].passed)
            for (long s = 0; s < 6; s++) {
                class_sums[students[i].class][s] += students[i].marks[s];
                for (long t = 0; t < 6; t++) products[s][t] += students[i].marks[s] * students[i].marks[t];
            }
}

static long variance(const struct student *students, long count) {
    long sum = 0, squares = 0;
    for (long i = 0; i < count; i++) {
        sum += students[i].score;
        squares += students[i].score * students[i].score;
    }
    return (squares * count - sum * sum) / count;
}

int main(void) {
    long count = read_int();
    long weightings = read_int();
    seed = read_int();
    struct student *students = calloc(count, sizeof *students);
    enrol(students, count);
    long checksum = 0;
    for (long w = 0; w < weightings; w++) {
        for (long s = 0; s < 6; s++) weights[s] = 1 + next_random(9);
        for (long i = 0; i < count; i++) grade(&students[i]);
        tally(students, count);
        checksum = mix(checksum, variance(students, count));
    }
    print_line(checksum);
    for (long s = 0; s < 6; s++) {
        for (long i = 0; i < 20; i++) checksum = mix(checksum, class_sums[i][s] / weightings);
        for (long i = 0; i < 6; i++) checksum = mix(checksum, products[s][i]);
    }
    print_line(checksum);
    free(students);
    return 0;
}
