#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int request = fgetc(fopen(getenv("MOUSEGRADE_REQUESTS"), "r"));
    return fputc(request, fopen(getenv("MOUSEGRADE_REPLIES"), "w")) == EOF;
}
