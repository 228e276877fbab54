/* The dynamic linker sends the library's calls, and libc's own, to these definitions. The program's
 * calls are renamed by the linker's --wrap, and so go uncounted. */
#include "interpose.h"

#include <errno.h>
#include <stdio.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

static size_t calls;

size_t foreign_allocations(void) { return calls; }

static void *counted(void *block) {
    calls++;
    return block;
}

void *malloc(size_t size) { return counted(__libc_malloc(size)); }
void *calloc(size_t count, size_t size) { return counted(__libc_calloc(count, size)); }
void *realloc(void *block, size_t size) { return counted(__libc_realloc(block, size)); }
void *memalign(size_t alignment, size_t size) { return counted(__libc_memalign(alignment, size)); }
void *aligned_alloc(size_t alignment, size_t size) { return memalign(alignment, size); }

int posix_memalign(void **out, size_t alignment, size_t size) {
    *out = memalign(alignment, size);
    return *out ? 0 : ENOMEM;
}

void *__wrap_malloc(size_t size) { return __libc_malloc(size); }
void *__wrap_calloc(size_t count, size_t size) { return __libc_calloc(count, size); }
void *__wrap_realloc(void *block, size_t size) { return __libc_realloc(block, size); }

/* Or the first printf would allocate one. */
__attribute__((constructor)) static void give_stdout_a_buffer(void) {
    static char buffer[BUFSIZ];
    setvbuf(stdout, buffer, _IOLBF, sizeof buffer);
}
