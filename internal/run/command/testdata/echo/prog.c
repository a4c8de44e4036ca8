#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int deep(void) { return deep() + 1; }

int main(int argc, char **argv) {
    char input[99] = "", text[99] = "";
    fgets(input, sizeof input, stdin);
    if (!strcmp(input, "deep")) deep();
    while (!strcmp(input, "grow")) memset(malloc(1 << 20), 1, 1 << 20);
    fgets(text, sizeof text, fopen(argv[argc - 1], "r"));
    printf("%s%s", text, input);
    fputs(argv[1], stderr);
    return 3;
}
