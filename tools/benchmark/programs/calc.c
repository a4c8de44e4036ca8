/* A stack calculator. A program is numbers, the operators + - and *, and "." to print. */
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    FILE *program = argc == 2 ? fopen(argv[1], "r") : NULL;
    long stack[64];
    int depth = 0;
    char word[32];
    if (!program) return 2;
    while (fscanf(program, "%31s", word) == 1) {
        if (word[0] >= '0' && word[0] <= '9' && depth < 64) {
            stack[depth++] = atol(word);
        } else if (word[0] == '.' && depth > 0) {
            printf("%ld\n", stack[--depth]);
        } else if (depth > 1) {
            long right = stack[--depth], left = stack[depth - 1];
            stack[depth - 1] = word[0] == '+' ? left + right : word[0] == '-' ? left - right : left * right;
        } else {
            return 1;
        }
    }
    return 0;
}
