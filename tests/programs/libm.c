// Shows that linking fusionset does not replace the C library's math functions. Rust has its own
// versions of sqrt and fmod, which do not set errno.

#include <errno.h>
#include <fusionset.h>
#include <math.h>
#include <stdio.h>

int main(void) {
    volatile double zero = (double)fs_len(NULL), result;
    errno = 0;
    result = sqrt(zero - 1);
    printf("sqrt: %s\n", errno == EDOM ? "EDOM" : "no error");
    errno = 0;
    result = fmod(1, zero);
    printf("fmod: %s\n", errno == EDOM ? "EDOM" : "no error");
    return !isnan(result);
}
