/* A Mouse-83 interpreter that works straight on the program's text.
 * Student: Tilly Topofstack */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

enum { TEXT = 1 << 16, STACK = 1024, CELLS = 1 << 16 };

/* A call: where its variables and its arguments are, and who made it. */
struct call {
    int base;
    const char *arguments;
    const struct call *caller;
};

enum ending { CLOSED, BROKE, RETURNED };

static char program[TEXT];
static const char *macros[26];
static int stack[STACK], height, cells[CELLS], live_calls;

static void die(const char *why) {
    fprintf(stderr, "error: %s\n", why);
    exit(1);
}

static void push(int value) {
    if (height == STACK) die("the stack is full");
    stack[height++] = value;
}

static int pop(void) {
    if (height == 0) die("the stack is empty");
    return stack[--height];
}

static int *cell(int address) {
    if (address < 0 || address >= CELLS) die("bad address");
    return &cells[address];
}

static int letter(char c) { return isalpha((unsigned char)c) ? toupper(c) - 'A' : -1; }

/* Steps over one character, or over a whole string, comment or literal. */
static const char *over(const char *p) {
    char c = *p++;
    if (c == '"') {
        while (*p && *p++ != '"') {}
    } else if (c == '~') {
        while (*p && *p != '\n') p++;
    } else if (c == '\'' && *p) {
        p++;
    } else if ((c == '!' || c == '?') && *p == '\'') {
        p++;
    }
    return p;
}

/* Returns the place after the first `close` or `also` that is not nested. */
static const char *skip(const char *p, char open, char close, char also) {
    for (int depth = 0; *p; p = over(p)) {
        if (depth == 0 && (*p == close || *p == also)) return p + 1;
        depth += (*p == open) - (*p == close);
    }
    die("a bracket or a call is not closed");
    return p;
}

static const char *argument(const struct call *call, int n) {
    const char *p = call->arguments;
    if (!p || n < 1) return NULL;
    while (n-- > 0) {
        p = skip(p, '#', ';', ',');
        if (p[-1] == ';') return NULL;
    }
    return p;
}

static void calculate(char op) {
    int b = pop(), a = pop();
    if (b == 0 && (op == '/' || op == '\\')) die("division by zero");
    switch (op) {
    case '+': push(a + b); break;
    case '-': push(a - b); break;
    case '*': push(a * b); break;
    case '/': push(a / b); break;
    case '\\': push(a % b); break;
    case '<': push(a < b); break;
    case '=': push(a == b); break;
    case '>': push(a > b); break;
    }
}

/* Runs one operator that neither jumps nor calls, and returns what follows. */
static const char *operate(const char *p, int base) {
    const char *next = over(p);
    int value;
    switch (*p) {
    case '+': case '-': case '*': case '/': case '\\': case '<': case '=': case '>':
        calculate(*p);
        break;
    case ':':
        value = pop();
        *cell(value) = pop();
        break;
    case '.': push(*cell(pop())); break;
    case '\'': push((unsigned char)p[1]); break;
    case '!': printf(p[1] == '\'' ? "%c" : "%d", pop()); break;
    case '?':
        fflush(stdout);
        if (p[1] == '\'') value = getchar();
        else if (scanf("%d", &value) != 1) die("no number in the input");
        push(value);
        break;
    case '"':
        while (++p < next - 1) putchar(*p == '!' ? '\n' : *p);
        break;
    case '~': case ']': case '{': case '}': break;
    default:
        if (isdigit((unsigned char)*p)) {
            char *end;
            push((int)strtol(p, &end, 10));
            return end;
        }
        if (letter(*p) >= 0) push(base + letter(*p));
        else if (!isspace((unsigned char)*p)) die("unknown character");
    }
    return next;
}

static enum ending run(const char *p, const struct call *call);

static void call_macro(const char *name, const struct call *caller) {
    if (letter(*name) < 0 || !macros[letter(*name)]) die("no such macro");
    struct call call = {26 * ++live_calls, name + 1, caller};
    cell(call.base + 25); /* ends an endless recursion */
    run(macros[letter(*name)], &call);
    live_calls--;
}

static enum ending run(const char *p, const struct call *call) {
    for (;;) {
        enum ending how;
        const char *text;
        switch (*p) {
        case '\0': case '$': exit(0);
        case ')': case ',': case ';': return CLOSED;
        case '@': return RETURNED;
        case '^':
            if (pop() <= 0) return BROKE;
            p++;
            break;
        case '[':
            p = pop() > 0 ? p + 1 : skip(p + 1, '[', ']', ']');
            break;
        case '(':
            while ((how = run(p + 1, call)) == CLOSED) {}
            if (how == RETURNED) return how;
            p = skip(p + 1, '(', ')', ')');
            break;
        case '#':
            call_macro(p + 1, call);
            p = skip(p + 1, '#', ';', ';');
            break;
        case '%':
            if ((text = argument(call, pop()))) run(text, call->caller);
            p++;
            break;
        default: p = operate(p, call->base);
        }
    }
}

int main(int argc, char **argv) {
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    if (!file) die("usage: mouse FILE");
    if (fread(program, 1, TEXT, file) == TEXT) die("the program is too long");
    fclose(file);
    for (const char *p = program; *p; p = over(p)) {
        if (*p == '$' && letter(p[1]) >= 0) macros[letter(p[1])] = p + 2;
    }
    run(program, &(struct call){0, NULL, NULL});
    die("), ^ or @ is out of place");
}
