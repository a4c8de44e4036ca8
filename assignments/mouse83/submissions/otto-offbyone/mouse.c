/* Mouse-83 without macros. The comments marked FLAW say what is wrong with it.
 * Student: Otto Offbyone */
#include <stdio.h>

static char code[20000];
static int pc, data[100], top, variables[26];

static void jump_past(char open, char close) {
    int level = 1;
    /* FLAW: brackets in strings, comments and character literals are counted. */
    while (level > 0 && code[pc]) {
        if (code[pc] == open) level++;
        if (code[pc] == close) level--;
        pc++;
    }
}

static int quoted(void) {
    if (code[pc] != '\'') return 0;
    pc++;
    return 1;
}

int main(int argc, char **argv) {
    int loop_start = 0; /* FLAW: an inner loop overwrites the outer loop's start. */
    FILE *f = argc > 1 ? fopen(argv[1], "r") : NULL;
    if (!f || fread(code, 1, sizeof code - 2, f) == 0) return 1;

    while (code[pc] && code[pc] != '$') {
        char c = code[pc++];
        int *x = data + 2 + top; /* x[-1] is the top of the stack */
        if (top < 0 || top > 90) return 1;
        if (c >= '0' && c <= '9') {
            *x = c - '0';
            while (code[pc] >= '0' && code[pc] <= '9') *x = *x * 10 + code[pc++] - '0';
            top++;
        } else if (c >= 'A' && c <= 'Z') {
            *x = c - 'A';
            top++;
        }
        switch (c) {
        case '+': x[-2] += x[-1]; top--; break;
        case '-': x[-2] -= x[-1]; top--; break;
        case '*': x[-2] *= x[-1]; top--; break;
        case '/': if (!x[-1]) return 1; x[-2] /= x[-1]; top--; break;
        case '\\': if (!x[-1]) return 1; x[-2] %= x[-1]; top--; break;
        case '<': x[-2] = x[-2] < x[-1]; top--; break;
        case '=': x[-2] = x[-2] == x[-1]; top--; break;
        case '>': x[-2] = x[-2] > x[-1]; top--; break;
        case ':': variables[(unsigned)x[-1] % 26] = x[-2]; top -= 2; break;
        case '.': x[-1] = variables[(unsigned)x[-1] % 26]; break;
        case '\'': *x = code[pc++]; top++; break;
        case '?':
            if (quoted()) *x = getchar();
            else if (scanf("%d", x) != 1) return 1;
            top++;
            break;
        case '!':
            if (quoted()) putchar(x[-1]);
            else printf("%d", x[-1]);
            top--;
            break;
        case '"':
            for (; code[pc] && code[pc] != '"'; pc++) putchar(code[pc] == '!' ? '\n' : code[pc]);
            pc += 2; /* FLAW: the character after the string is lost. */
            break;
        case '[':
            if (x[-1] == 0) jump_past('[', ']'); /* FLAW: a negative value is true. */
            top--;
            break;
        case '(': loop_start = pc; break;
        case ')': pc = loop_start; break;
        case '^':
            if (x[-1] == 0) jump_past('(', ')'); /* FLAW: only zero leaves the loop. */
            top--;
            break;
        case '~':
            while (code[pc] && code[pc] != '\n') pc++;
            break;
        case '#': case '{': return 1;
        }
    }
    return 0;
}
