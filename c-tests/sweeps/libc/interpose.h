/* Counts the calls to glibc's allocator that come from outside this program's own files. */
#ifndef INTERPOSE_H
#define INTERPOSE_H

#include <stddef.h>

size_t foreign_allocations(void);

#endif
