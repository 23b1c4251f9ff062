/* Asks the C library for POSIX and Linux names, which an option such as -std=c11 hides. It precedes every header. */
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE 1
#endif
