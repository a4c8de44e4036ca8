#include <stdlib.h>
#include <string.h>
#include <unistd.h>

char *held;

int main(void) {
    held = memset(malloc(40 << 20), 1, 40 << 20);
    if (vfork() == 0) {
        sleep(20);
        _exit(0);
    }
    return 0;
}
