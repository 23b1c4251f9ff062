// Plays Othello against itself with alpha-beta search; stresses recursion, local move lists and making and undoing moves.

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>

// The board is 10 by 10 with a rim of '#'; a square holds 'x', 'o' or '.'.
typedef struct { int64_t count, square[40], merit[40]; } MoveList;

static const int64_t direction[8] = {-11, -10, -9, -1, 1, 9, 10, 11};
static unsigned char board[100];
static int64_t weight[100], history[100], flipped[2000], flipped_top, nodes, chosen, seed;

static int64_t next_random(int64_t n) {
    seed = (seed * 1103515245 + 12345) % 2147483648;
    return seed / 1024 % n;
}

static unsigned char opponent(unsigned char player) { return player == 'x' ? 'o' : 'x'; }
static int64_t fold(int64_t i) { return i > 3 ? 7 - i : i; }

static void prepare(void) {
    const char *quarter = "zakhadeekejghegg";
    for (int64_t row = 0; row < 8; row++)
        for (int64_t col = 0; col < 8; col++)
            weight[10 * row + col + 11] = 2 * (quarter[4 * fold(row) + fold(col)] - 'f');
}

static void new_game(void) {
    for (int64_t s = 0; s < 100; s++) {
        board[s] = s < 10 || s >= 90 || s % 10 == 0 || s % 10 == 9 ? '#' : '.';
        history[s] = 0;
    }
    board[44] = board[55] = 'o';
    board[45] = board[54] = 'x';
    flipped_top = 0;
}

// The number of discs that a move would turn in one direction.
static int64_t captures(int64_t square, int64_t step, unsigned char player) {
    unsigned char enemy = opponent(player);
    int64_t n = 0;
    for (square += step; board[square] == enemy; square += step) n++;
    return board[square] == player ? n : 0;
}

static bool is_legal(int64_t square, unsigned char player) {
    if (board[square] != '.') return false;
    for (int64_t d = 0; d < 8; d++)
        if (captures(square, direction[d], player) > 0) return true;
    return false;
}

static void play(int64_t square, unsigned char player) {
    board[square] = player;
    for (int64_t d = 0; d < 8; d++) {
        int64_t s = square;
        for (int64_t n = captures(square, direction[d], player); n > 0; n--) {
            s += direction[d];
            board[s] = player;
            flipped[flipped_top++] = s;
        }
    }
}

static void undo(int64_t square, unsigned char player, int64_t mark) {
    board[square] = '.';
    while (flipped_top > mark) board[flipped[--flipped_top]] = opponent(player);
}

// Lists the legal moves, the most promising first.
static void generate(MoveList *list, unsigned char player) {
    list->count = 0;
    for (int64_t s = 11; s < 89; s++) {
        if (!is_legal(s, player)) continue;
        int64_t merit = 8 * weight[s] + history[s], i = list->count++;
        for (; i > 0 && list->merit[i - 1] < merit; i--) {
            list->merit[i] = list->merit[i - 1];
            list->square[i] = list->square[i - 1];
        }
        list->merit[i] = merit;
        list->square[i] = s;
    }
}

static int64_t disc_lead(unsigned char player) {
    int64_t lead = 0;
    for (int64_t s = 11; s < 89; s++) {
        if (board[s] == player) lead++;
        else if (board[s] == opponent(player)) lead--;
    }
    return lead;
}

static int64_t exposure(int64_t square) {
    int64_t open = 0;
    for (int64_t d = 0; d < 8; d++)
        if (board[square + direction[d]] == '.') open++;
    return open;
}

static int64_t evaluate(unsigned char player) {
    unsigned char enemy = opponent(player);
    int64_t score = 0;
    for (int64_t s = 11; s < 89; s++) {
        if (board[s] == player) score += weight[s] - exposure(s);
        else if (board[s] == enemy) score -= weight[s] - exposure(s);
    }
    return score;
}

// Leaves the best move in chosen, or 0 for a pass.
static int64_t search(unsigned char player, int64_t depth, int64_t alpha, int64_t beta, bool passed) {
    int64_t best = 0;
    nodes++;
    if (depth == 0) {
        alpha = evaluate(player);
    } else {
        MoveList moves;
        generate(&moves, player);
        if (moves.count == 0) {
            alpha = passed ? 1000 * disc_lead(player) : -search(opponent(player), depth, -beta, -alpha, true);
        } else {
            int64_t mark = flipped_top;
            for (int64_t i = 0; i < moves.count && alpha < beta; i++) {
                play(moves.square[i], player);
                int64_t value = -search(opponent(player), depth - 1, -beta, -alpha, false);
                undo(moves.square[i], player, mark);
                if (value > alpha) {
                    alpha = value;
                    best = moves.square[i];
                }
            }
            if (alpha >= beta) history[best] += depth;
        }
    }
    chosen = best;
    return alpha;
}

// The first six moves are random.
static int64_t play_game(int64_t depth) {
    new_game();
    unsigned char player = 'x';
    for (int64_t passes = 0, turn = 0; passes < 2; turn++) {
        if (turn < 6) {
            MoveList moves;
            generate(&moves, player);
            chosen = moves.count > 0 ? moves.square[next_random(moves.count)] : 0;
        } else {
            search(player, depth, -1000000, 1000000, false);
        }
        if (chosen == 0) {
            passes++;
        } else {
            play(chosen, player);
            passes = 0;
        }
        player = opponent(player);
    }
    return disc_lead('x');
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    int64_t depth = read_int(), games = read_int();
    seed = read_int();
    prepare();
    for (; games > 0; games--) print_line(play_game(depth));
    print_line(nodes);
    return 0;
}
