/* The same work, written once in C and once in C++. Each gives a sum, for the two to agree on. */
#include <minilist.h>

#ifdef __cplusplus
extern "C" {
#endif

int64_t sum_by_loop(mini_list *list);
int64_t sum_reals_by_loop(mini_list *list);
int64_t sum_lengths_by_loop(mini_list *list);
int64_t sum_by_get(mini_list *list);
int64_t put_integers(mini_list *list, int64_t count);

#ifdef __cplusplus
}
#endif
