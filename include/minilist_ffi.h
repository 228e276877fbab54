/* minilist's declarations and constants, with no preprocessor line and no inline function, for
 * `ffi.cdef` in cffi or LuaJIT. MIT licence. The rules and each call's comment are in minilist.h,
 * from which `make header` generates this file.
 *
 * LuaJIT's constants are integers of 32 bits. So the limits on length and weight are here as their
 * logarithms, and in place of the string MINI_VERSION there are its three numbers.
 */

enum { MINI_VERSION_MAJOR = 1 };
enum { MINI_VERSION_MINOR = 3 };
enum { MINI_VERSION_PATCH = 0 };
enum { MINI_KIND_NIL = 0 };
enum { MINI_KIND_BOOL = 1 };
enum { MINI_KIND_INT = 2 };
enum { MINI_KIND_REAL = 3 };
enum { MINI_KIND_POINTER = 4 };
enum { MINI_KIND_STRING = 16 };
enum { MINI_KIND_TUPLE = 17 };
enum { MINI_KIND_LIST = 18 };
enum { MINI_KIND_OBJECT = 19 };
enum { MINI_KIND_PERMUTATION = 20 };
enum { MINI_KIND_PAIR = 21 };
enum { MINI_KIND_SEQ = 22 };
enum { MINI_DIRECT_MASK = 7 };
enum { MINI_MAX_LENGTH_LOG2 = 40 };
enum { MINI_MAX_WEIGHT_LOG2 = 62 };
enum { MINI_WEIGHT_COLUMNS = 4 };
enum { MINI_MAX_DEPTH = 131072 };
enum { MINI_MAX_SEQ_DEPTH = 128 };
enum { MINI_MAX_FORMAT = 268435456 };
enum { MINI_DESCENDING = 1 };
enum { MINI_FORMAT_QUOTED = 1 };
enum { MINI_FORMAT_CHARACTER_RUNS = 2 };
enum { MINI_RANGE_EXCLUSIVE = 1 };
enum { MINI_TUPLE_REVERSED = 1 };
enum { MINI_OK = 0 };
enum { MINI_NONE = 1 };
enum { MINI_ERR_RANGE = -1 };
enum { MINI_ERR_TYPE = -2 };
enum { MINI_ERR_ARGUMENT = -3 };
enum { MINI_ERR_FROZEN = -4 };
enum { MINI_ERR_BUSY = -5 };
enum { MINI_ERR_DETACHED = -6 };
enum { MINI_ERR_MEMORY = -7 };
enum { MINI_ERR_LIMIT = -8 };
enum { MINI_ERR_CALLBACK = -9 };
enum { MINI_ERR_INTERNAL = -10 };
enum { MINI_EQ = 1 };
enum { MINI_NE = 2 };
enum { MINI_LT = 3 };
enum { MINI_LE = 4 };
enum { MINI_GT = 5 };
enum { MINI_GE = 6 };
enum { MINI_NUMBER_INT8 = 1 };
enum { MINI_NUMBER_UINT8 = 2 };
enum { MINI_NUMBER_INT16 = 3 };
enum { MINI_NUMBER_UINT16 = 4 };
enum { MINI_NUMBER_INT32 = 5 };
enum { MINI_NUMBER_UINT32 = 6 };
enum { MINI_NUMBER_INT64 = 7 };
enum { MINI_NUMBER_UINT64 = 8 };
enum { MINI_NUMBER_FLOAT = 9 };
enum { MINI_NUMBER_DOUBLE = 10 };

typedef struct mini_cursor mini_cursor;
typedef struct mini_list mini_list;
typedef struct mini_node mini_node;
typedef struct mini_permutations mini_permutations;
typedef struct mini_rng mini_rng;
typedef struct mini_slice mini_slice;
typedef struct mini_sorter mini_sorter;
typedef int32_t mini_status;
typedef void *(*mini_alloc_fn)(void *context, void *block, size_t old_size, size_t new_size);
typedef struct mini_value {
    uint64_t kind;
    uint64_t bits;
} mini_value;
typedef int32_t mini_relation;
typedef mini_status (*mini_map_fn)(void *context, mini_value item, int64_t index, mini_value *out);
typedef mini_status (*mini_visit_fn)(void *context, mini_value item, int64_t index);
typedef mini_status (*mini_write_fn)(void *context, const char *bytes, size_t length);
typedef void (*mini_destroy_fn)(void *data);
typedef mini_status (*mini_report_fn)(void *context, mini_value held);
typedef struct mini_class {
    size_t size;
    const char *name;
    mini_destroy_fn destroy;
    mini_status (*compare)(void *a, void *b, int *out);
    mini_status (*equal)(void *a, void *b, bool *out);
    mini_status (*hash)(void *data, uint64_t *out);
    mini_status (*write)(void *data, uint64_t flags, mini_write_fn write, void *context);
    mini_status (*trace)(void *data, mini_report_fn report, void *context);
} mini_class;
typedef struct mini_direct {
    size_t size;
    void (*retain)(void *data);
    bool (*release)(void *data);
    bool (*destroy_next)(void);
    const mini_class *object_class;
    const char *(*bytes)(void *data, size_t *length);
} mini_direct;
typedef bool (*mini_count_fn)(const uint64_t *bits, size_t count, bool is_release);
typedef struct mini_span {
    const uint64_t *bits;
    const uint8_t *kinds;
    uint64_t kind;
    int64_t count;
    const uint64_t *changes;
    const uint32_t *appends;
} mini_span;
typedef int32_t mini_number_type;
typedef mini_status (*mini_test_fn)(void *context, mini_value item, int64_t index, bool *out);
typedef mini_status (*mini_compare_fn)(void *context, mini_value a, mini_value b, int *out);
typedef struct mini_ordering {
    mini_compare_fn compare;
    mini_map_fn key;
    void *context;
    uint64_t flags;
} mini_ordering;
typedef mini_status (*mini_fold_fn)(void *context, mini_value total, mini_value item, int64_t index, mini_value *out);
typedef mini_status (*mini_start_fn)(void *context, mini_value *out);
typedef struct mini_adaptors {
    mini_visit_fn visit;
    mini_test_fn test;
    mini_map_fn map;
    mini_compare_fn compare;
    mini_fold_fn fold;
} mini_adaptors;
typedef struct mini_callbacks {
    size_t size;
    void *data;
    mini_status (*visit)(void *context, const mini_value *item, int64_t index);
    mini_status (*test)(void *context, const mini_value *item, int64_t index, bool *out);
    mini_status (*map)(void *context, const mini_value *item, int64_t index, mini_value *out);
    mini_status (*compare)(void *context, const mini_value *a, const mini_value *b, int *out);
    mini_status (*fold)(void *context, const mini_value *total, const mini_value *item, int64_t index, mini_value *out);
} mini_callbacks;

/* The library */
const char *mini_version(void);
const char *mini_status_name(mini_status status);
const char *mini_last_error(void);
mini_status mini_set_allocator(mini_alloc_fn alloc, void *context);

/* Values */
mini_value mini_retain(mini_value value);
void mini_release(mini_value value);
void mini_release_many(const mini_value *values, size_t count);
mini_status mini_collect(mini_value value);
mini_status mini_tuple_new(const mini_value *values, size_t count, mini_value *out);
const mini_value *mini_tuple_data(mini_value tuple, size_t *count);
mini_status mini_permutation_new(mini_value indices, mini_value *out);
const int64_t *mini_permutation_data(mini_value permutation, size_t *count);
mini_status mini_permutation_invert(mini_value permutation, mini_value *out);
mini_status mini_equal(mini_value a, mini_value b, bool *out);
mini_status mini_compare(mini_value a, mini_value b, int *out);
mini_status mini_holds(mini_value a, mini_relation relation, mini_value b, bool *out);
mini_status mini_copy(mini_value value, mini_value *out);
mini_status mini_const(mini_value value, mini_value *out);
mini_status mini_copy_with(mini_value value, mini_map_fn element, void *context, mini_value *out);
mini_status mini_const_with(mini_value value, mini_map_fn element, void *context, mini_value *out);
mini_status mini_visit(mini_value value, mini_visit_fn visit, void *context);

/* Strings and formatting */
mini_status mini_string_new(const char *bytes, size_t length, mini_value *out);
const char *mini_string_data(mini_value string, size_t *length);
mini_status mini_string_new_many(const char *bytes, const size_t *lengths, size_t count, mini_value *out);
mini_status mini_string_read_many(const mini_value *values, size_t count, size_t *lengths, mini_value *out);
mini_status mini_format(mini_value value, uint64_t flags, mini_value *out);
mini_status mini_write(mini_value value, uint64_t flags, mini_write_fn write, void *context);
mini_status mini_items_join(mini_value items, const char *separator, size_t length, uint64_t flags, mini_value *out);
mini_status mini_items_write(mini_value items, const char *separator, size_t length, uint64_t flags, mini_write_fn write, void *context);

/* Host objects */
mini_status mini_object_new(const mini_class *type, void *data, mini_value *out);
mini_status mini_object_new_many(const mini_class *type, void *const *data, size_t count, mini_value *out);
const mini_class *mini_object_class(mini_value object);
void *mini_object_data(mini_value object, const mini_class *type);
mini_status mini_object_data_many(const mini_value *values, size_t count, const mini_class *type, void **out);

/* Hosts with a collector of their own */
size_t mini_reference_count(mini_value value);
size_t mini_list_owner_count(const mini_list *list);
uint64_t mini_list_shared_kinds(const mini_list *list);
mini_status mini_direct_register(const mini_direct *direct, uint64_t *tag);
mini_status mini_direct_register_bulk(const mini_direct *direct, mini_count_fn count, uint64_t *tag);

/* Lists: single elements */
mini_status mini_list_new(mini_list **out);
void mini_list_release(mini_list *list);
int64_t mini_list_length(const mini_list *list);
size_t mini_list_memory(const mini_list *list);
mini_status mini_list_freeze(mini_list *list);
bool mini_list_is_frozen(const mini_list *list);
mini_status mini_list_kind(const mini_list *list, uint64_t *out);
mini_status mini_list_push(mini_list *list, mini_value value);
mini_status mini_list_put(mini_list *list, mini_value value);
mini_status mini_list_pop(mini_list *list, mini_value *out);
mini_status mini_list_pull(mini_list *list, mini_value *out);
mini_status mini_list_first(const mini_list *list, int64_t *index, mini_value *out);
mini_status mini_list_last(const mini_list *list, int64_t *index, mini_value *out);
mini_status mini_list_get(const mini_list *list, int64_t index, mini_value *out);
mini_status mini_list_peek(const mini_list *list, int64_t index, mini_value *out);
mini_status mini_list_set(mini_list *list, int64_t index, mini_value value, mini_value *old);
mini_status mini_list_insert(mini_list *list, int64_t index, mini_value value);
mini_status mini_list_insert_node(mini_list *list, int64_t index, mini_value value, mini_node **out);
mini_status mini_list_delete(mini_list *list, int64_t index, mini_value *out);
mini_status mini_list_clear(mini_list *list);
mini_status mini_list_span(const mini_list *list, int64_t index, mini_span *out);
mini_status mini_list_span_to(const mini_list *list, int64_t index, mini_span *out);

/* Lists: many elements at once */
mini_status mini_list_from(mini_value items, mini_list **out);
mini_status mini_list_from_values(const mini_value *values, size_t count, mini_list **out);
mini_status mini_list_from_ints(const int64_t *values, size_t count, mini_list **out);
mini_status mini_list_from_reals(const double *values, size_t count, mini_list **out);
mini_status mini_list_from_bytes(const uint8_t *bytes, size_t count, mini_list **out);
mini_status mini_list_from_numbers(const void *numbers, size_t count, mini_number_type type, mini_list **out);
mini_status mini_list_repeat(mini_value value, int64_t count, mini_list **out);
mini_status mini_list_generate(int64_t count, mini_map_fn make, void *context, mini_list **out);
mini_status mini_list_read_values(const mini_list *list, int64_t index, size_t count, mini_value *out);
mini_status mini_list_read_ints(const mini_list *list, int64_t index, size_t count, int64_t *out);
mini_status mini_list_read_reals(const mini_list *list, int64_t index, size_t count, double *out);
mini_status mini_list_read_numbers(const mini_list *list, int64_t index, size_t count, mini_number_type type, void *out);
mini_status mini_list_push_many(mini_list *list, const mini_value *values, size_t count);
mini_status mini_list_put_many(mini_list *list, const mini_value *values, size_t count);
mini_status mini_list_replace_values(mini_list *list, int64_t index, int64_t removed, const mini_value *values, size_t count);
mini_status mini_list_replace_ints(mini_list *list, int64_t index, int64_t removed, const int64_t *values, size_t count);
mini_status mini_list_replace_reals(mini_list *list, int64_t index, int64_t removed, const double *values, size_t count);
mini_status mini_list_grow(mini_list *list, mini_value items);
mini_status mini_list_take(mini_list *list, mini_list *source);
mini_status mini_list_splice(mini_list *list, int64_t index, int64_t count, mini_list *source, mini_list **removed);
mini_status mini_list_sublist(const mini_list *list, int64_t from, int64_t to, mini_list **out);
mini_status mini_list_gather(const mini_list *list, mini_value indices, mini_list **out);
mini_status mini_list_filter(mini_list *list, mini_test_fn keep, void *context, mini_list **removed);
mini_status mini_list_remove(mini_list *list, mini_test_fn drop, void *context, mini_list **removed);
mini_status mini_list_map(mini_list *list, mini_map_fn map, void *context);

/* Lists: searching */
mini_status mini_list_find(const mini_list *list, mini_value value, int64_t *index);
mini_status mini_list_find_by(const mini_list *list, mini_value value, mini_relation relation, mini_compare_fn compare, void *context, int64_t *index);
mini_status mini_list_pop_if(mini_list *list, mini_test_fn test, void *context, mini_value *out);
mini_status mini_list_pull_if(mini_list *list, mini_test_fn test, void *context, mini_value *out);
mini_status mini_list_bfind(const mini_list *list, mini_value value, const mini_ordering *ordering, int64_t *found, int64_t *position);
mini_status mini_list_upper_bound(const mini_list *list, mini_value value, const mini_ordering *ordering, int64_t *position);
mini_status mini_list_insert_sorted(mini_list *list, mini_value value, const mini_ordering *ordering, int64_t *index);

/* Lists: rearranging */
mini_status mini_list_reverse(mini_list *list);
mini_status mini_list_rotate(mini_list *list, int64_t steps);
mini_status mini_list_swap(mini_list *list, int64_t first, int64_t second);
mini_status mini_list_sort(mini_list *list, const mini_ordering *ordering);
mini_status mini_list_order(const mini_list *list, const mini_ordering *ordering, mini_value *out);
mini_status mini_list_permute(mini_list *list, mini_value indices);
mini_status mini_permutations_new(mini_list *list, mini_permutations **out);
mini_status mini_permutations_next(mini_permutations *permutations);
void mini_permutations_release(mini_permutations *permutations);

/* A sort that the host drives */
mini_status mini_sorter_new(int64_t count, mini_sorter **out);
mini_status mini_sorter_next(mini_sorter *sorter, bool answer, int64_t *a, int64_t *b);
mini_status mini_sorter_order(mini_sorter *sorter, mini_value *out);
void mini_sorter_release(mini_sorter *sorter);

/* Randomness */
mini_status mini_rng_new(uint64_t seed, mini_rng **out);
void mini_rng_release(mini_rng *rng);
mini_status mini_rng_below(mini_rng *rng, uint64_t bound, uint64_t *out);
mini_status mini_list_shuffle(mini_list *list, mini_rng *rng);
mini_status mini_list_cycle(mini_list *list, mini_rng *rng);
mini_status mini_list_random(mini_list *list, mini_rng *rng, mini_node **out);

/* Nodes */
mini_status mini_list_node(mini_list *list, int64_t index, mini_node **out);
mini_status mini_list_detach_nodes(mini_list *list);
mini_node *mini_node_retain(mini_node *node);
void mini_node_release(mini_node *node);
mini_status mini_node_make_lasting(mini_node *node);
bool mini_node_is_attached(const mini_node *node);
mini_status mini_set_node_room(size_t size);
void *mini_node_room(const mini_node *node);
mini_status mini_node_get(const mini_node *node, mini_value *out);
mini_status mini_node_peek(const mini_node *node, mini_value *out);
mini_status mini_node_set(mini_node *node, mini_value value, mini_value *old);
mini_status mini_node_index(const mini_node *node, int64_t *out);
mini_status mini_node_list(const mini_node *node, mini_list **out);
mini_status mini_node_next(mini_node *node, mini_node **out);
mini_status mini_node_previous(mini_node *node, mini_node **out);
mini_status mini_node_insert_before(mini_node *node, mini_value value, mini_node **out);
mini_status mini_node_insert_after(mini_node *node, mini_value value, mini_node **out);
mini_status mini_node_remove(mini_node *node, mini_value *out);
mini_status mini_node_move(mini_node *node, mini_list *to, int64_t index);
mini_status mini_node_move_before(mini_node *node, mini_node *other);
mini_status mini_node_move_after(mini_node *node, mini_node *other);
mini_status mini_node_move_sorted(mini_node *node, const mini_ordering *ordering, int64_t *index);

/* Slices */
mini_status mini_list_slice(mini_list *list, int64_t from, int64_t to, mini_slice **out);
mini_status mini_list_slice_inclusive(mini_list *list, int64_t from, int64_t to, mini_slice **out);
mini_status mini_slice_length(const mini_slice *slice, int64_t *out);
mini_status mini_slice_at(const mini_slice *slice, int64_t index, mini_value *out);
mini_status mini_slice_get(const mini_slice *slice, mini_list **out);
mini_status mini_slice_assign(mini_slice *slice, mini_value items);
void mini_slice_release(mini_slice *slice);

/* Snapshots */
mini_status mini_list_snapshot(mini_list *list, mini_list **out);
mini_status mini_list_restore(mini_list *list, const mini_list *from);
mini_status mini_list_diff(const mini_list *from, const mini_list *to, mini_list **out);
mini_status mini_list_revert(mini_list *list, const mini_list *from);

/* Weights */
mini_status mini_list_weight(const mini_list *list, int64_t index, int64_t *out);
bool mini_list_has_weights(const mini_list *list);
mini_status mini_list_set_weight(mini_list *list, int64_t index, int64_t weight);
mini_status mini_list_set_weights(mini_list *list, int64_t index, const int64_t *weights, size_t count);
mini_status mini_list_insert_weighted(mini_list *list, int64_t index, mini_value value, int64_t weight, mini_node **out);
mini_status mini_list_offset(const mini_list *list, int64_t index, int64_t *out);
mini_status mini_list_seek(const mini_list *list, int64_t offset, int64_t *index, int64_t *within);
mini_status mini_list_weight_in(const mini_list *list, uint32_t column, int64_t index, int64_t *out);
mini_status mini_list_set_weights_in(mini_list *list, uint32_t column, int64_t index, const int64_t *weights, size_t count);
mini_status mini_list_offset_in(const mini_list *list, uint32_t column, int64_t index, int64_t *out);
mini_status mini_list_seek_in(const mini_list *list, uint32_t column, int64_t offset, int64_t *index, int64_t *within);
mini_status mini_list_insert_with_weights(mini_list *list, int64_t index, mini_value value, const int64_t *weights, size_t columns, mini_node **out);
mini_status mini_node_weight(const mini_node *node, int64_t *out);
mini_status mini_node_set_weight(mini_node *node, int64_t weight);
mini_status mini_node_offset(const mini_node *node, int64_t *out);

/* Any sequence: reading */
mini_status mini_items_count(mini_value items, int64_t *out);
mini_status mini_items_at(mini_value items, int64_t index, mini_value *out);
mini_status mini_items_each(mini_value items, mini_visit_fn visit, void *context);
mini_status mini_items_contains(mini_value items, mini_value value, int64_t *index, bool *out);
mini_status mini_items_find(mini_value items, mini_test_fn test, void *context, int64_t *index, mini_value *out);
mini_status mini_items_all(mini_value items, mini_test_fn test, void *context, bool *out);
mini_status mini_items_any(mini_value items, mini_test_fn test, void *context, bool *out);
mini_status mini_items_all_equal(mini_value items, bool *out);
mini_status mini_items_fold(mini_value items, const mini_value *start, mini_fold_fn fold, void *context, mini_value *out);
mini_status mini_items_fold_right(mini_value items, const mini_value *start, mini_fold_fn fold, void *context, mini_value *out);
mini_status mini_items_sum(mini_value items, mini_value *out);
mini_status mini_items_product(mini_value items, mini_value *out);
mini_status mini_items_min(mini_value items, const mini_ordering *ordering, mini_value *out);
mini_status mini_items_max(mini_value items, const mini_ordering *ordering, mini_value *out);
mini_status mini_items_starts_with(mini_value items, mini_value prefix, bool *out);
mini_status mini_items_same(mini_value a, mini_value b, bool *out);
mini_status mini_items_search(mini_value items, mini_value pattern, mini_list **out);
mini_status mini_items_search_by(mini_value items, mini_test_fn test, void *context, mini_list **out);
mini_status mini_items_to_tuple(mini_value items, uint64_t flags, mini_value *out);
mini_status mini_items_to_sized_tuple(mini_value items, int64_t size, mini_value padding, uint64_t flags, mini_value *out);
mini_status mini_items_to_bytes(mini_value items, mini_value *out);
mini_status mini_items_to_pairs(mini_value items, mini_value *out);

/* Any sequence: making a new list */
mini_status mini_items_map(mini_value items, mini_map_fn map, void *context, mini_list **out);
mini_status mini_items_select(mini_value items, mini_test_fn test, void *context, mini_list **out);
mini_status mini_items_flat_map(mini_value items, mini_map_fn map, void *context, mini_list **out);
mini_status mini_items_flatten(mini_value items, mini_list **out);
mini_status mini_items_concat(mini_value first, mini_value second, mini_list **out);
mini_status mini_items_take(mini_value items, int64_t count, mini_list **out);
mini_status mini_items_drop(mini_value items, int64_t count, mini_list **out);
mini_status mini_items_take_while(mini_value items, mini_test_fn test, void *context, mini_list **out);
mini_status mini_items_drop_while(mini_value items, mini_test_fn test, void *context, mini_list **out);
mini_status mini_items_reversed(mini_value items, mini_list **out);
mini_status mini_items_sorted(mini_value items, const mini_ordering *ordering, mini_list **out);
mini_status mini_items_unique(mini_value items, mini_list **out);
mini_status mini_items_zip(const mini_value *sources, size_t count, mini_map_fn combine, void *context, mini_list **out);
mini_status mini_items_indexed(mini_value items, mini_list **out);
mini_status mini_items_intersperse(mini_value items, mini_value separator, mini_list **out);
mini_status mini_items_cartesian(mini_value first, mini_value second, mini_list **out);
mini_status mini_items_split_on(mini_value items, mini_value value, mini_list **out);
mini_status mini_items_split(mini_value items, mini_value separator, mini_list **out);
mini_status mini_items_replaced(mini_value items, int64_t index, mini_value value, mini_list **out);
mini_status mini_items_prepended(mini_value items, mini_value value, mini_list **out);
mini_status mini_items_appended(mini_value items, mini_value value, mini_list **out);

/* Lazy sequences */
mini_status mini_seq_range(int64_t first, int64_t last, int64_t step, uint64_t flags, mini_value *out);
mini_status mini_seq_range_real(double first, double last, double step, uint64_t flags, mini_value *out);
mini_status mini_seq_count_from(int64_t first, int64_t step, mini_value *out);
mini_status mini_seq_iterate(mini_value first, mini_map_fn next, void *context, mini_destroy_fn destroy, mini_value *out);
mini_status mini_seq_generate(mini_start_fn start, mini_map_fn next, void *context, mini_destroy_fn destroy, mini_value *out);
mini_status mini_seq_map(mini_value items, mini_map_fn map, void *context, mini_destroy_fn destroy, mini_value *out);
mini_status mini_seq_filter(mini_value items, mini_test_fn test, void *context, mini_destroy_fn destroy, mini_value *out);
mini_status mini_seq_take(mini_value items, int64_t count, mini_value *out);
mini_status mini_seq_drop(mini_value items, int64_t count, mini_value *out);
mini_status mini_seq_take_while(mini_value items, mini_test_fn test, void *context, mini_destroy_fn destroy, mini_value *out);
mini_status mini_seq_drop_while(mini_value items, mini_test_fn test, void *context, mini_destroy_fn destroy, mini_value *out);
mini_status mini_seq_zip(const mini_value *sources, size_t count, mini_value *out);
mini_status mini_seq_concat(const mini_value *sources, size_t count, mini_value *out);
mini_status mini_cursor_new(mini_value items, mini_cursor **out);
mini_status mini_cursor_next(mini_cursor *cursor, mini_value *out);
void mini_cursor_release(mini_cursor *cursor);

/* Pairs */
mini_status mini_pair_new(mini_value head, mini_value tail, mini_value *out);
mini_status mini_pair_head(mini_value pair, mini_value *out);
mini_status mini_pair_tail(mini_value pair, mini_value *out);
mini_status mini_pair_set_head(mini_value pair, mini_value head, mini_value *old);
mini_status mini_pair_set_tail(mini_value pair, mini_value tail, mini_value *old);
mini_status mini_pair_nth_tail(mini_value chain, int64_t count, mini_value *out);
mini_status mini_pair_map(mini_value chain, mini_map_fn map, void *context);
mini_status mini_items_map_onto(mini_value items, mini_map_fn map, void *context, mini_value tail, mini_value *out);
mini_status mini_items_select_onto(mini_value items, mini_test_fn test, void *context, mini_value tail, mini_value *out);

/* Callbacks by pointer */
const mini_adaptors *mini_by_pointer(void);
