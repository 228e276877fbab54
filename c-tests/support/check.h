/* The test harness: registration, checks, values that are released for you, and an allocator that
 * counts and can refuse. A test fails if a check does, or if it leaves a block allocated. */
#ifndef CHECK_H
#define CHECK_H

#include <minilist.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

void register_test(const char *name, void (*run)(void));
#define TEST(name) \
    static void test_##name(void); \
    __attribute__((constructor)) static void register_##name(void) { \
        register_test(#name, test_##name); \
    } \
    static void test_##name(void)

/* Each check reports a failure and returns false, and the test goes on. */
#define HERE __FILE__, __LINE__
bool check_true(const char *file, int line, const char *what, bool holds);
bool check_int(const char *file, int line, const char *what, int64_t actual, int64_t expected);
bool check_status(const char *file, int line, const char *what, mini_status actual,
                  mini_status expected);
bool check_string(const char *file, int line, const char *what, const char *actual,
                  const char *expected);
#define CHECK(condition) check_true(HERE, #condition, condition)
#define CHECK_INT(actual, expected) check_int(HERE, #actual, (int64_t)(actual), (int64_t)(expected))
#define CHECK_STATUS(call, expected) check_status(HERE, #call, call, expected)
#define OK(call) check_status(HERE, #call, call, MINI_OK)
#define CHECK_STRING(actual, expected) check_string(HERE, #actual, actual, expected)
/* These compare with the quoted format. */
#define CHECK_VALUE(value, expected) check_string(HERE, #value, show(value), expected)
#define CHECK_LIST(list, expected) check_string(HERE, #list, show(mini_list_value(list)), expected)

/* What these return is released when the test ends. `keep` takes over your reference. */
mini_value keep(mini_value value);
mini_list *keep_list(mini_list *list);
mini_node *keep_node(mini_node *node);
const char *show(mini_value value);
mini_value text(const char *bytes);
mini_value range(int64_t first, int64_t last);
mini_list *list_from(mini_value items);
mini_list *list_of_ints(const int64_t *values, size_t count);
mini_value tuple_of(const mini_value *values, size_t count);
#define ARRAY(type, ...) (type[]){__VA_ARGS__}, sizeof((type[]){__VA_ARGS__}) / sizeof(type)
#define INTS(...) list_of_ints(ARRAY(int64_t, __VA_ARGS__))
#define TUPLE(...) tuple_of(ARRAY(mini_value, __VA_ARGS__))
#define LIST(...) list_from(TUPLE(__VA_ARGS__))
#define EMPTY() list_from(mini_nil())
/* Releases them now, for a test that makes many in a loop. */
void release_kept(void);

/* The allocator. It checks every size that the library gives back, and is thread-safe. */
size_t live_bytes(void);
size_t live_blocks(void);
/* Requests to allocate or grow so far, refused ones included. */
size_t allocation_count(void);
/* Refuses the nth request from now, counting from 1, and with `and_later` all after it too. */
void refuse_allocation(size_t nth, bool and_later);
/* Refuses any request that would take the live bytes past `bytes`. */
void cap_memory(size_t bytes);
/* Undoes both, and returns how many requests were refused since the last call. */
size_t allow_allocations(void);
void install_allocator(void);

#endif
