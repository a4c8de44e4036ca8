/* Every compiled Pebble program is linked with this file. */
#include <stdio.h>
#include <stdlib.h>

void put(long value) { printf("%ld\n", value); }

long get(void) {
    long value;
    if (scanf("%ld", &value) != 1) exit(1);
    return value;
}
