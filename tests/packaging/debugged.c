/* What test_gdb.py looks at. It is both C and C++. */
#include <minilist.h>
#ifdef __cplusplus
#include <minilist.hpp>
#endif

static int stop(mini_list *argument) { return mini_list_length(argument) != 100; }

int main(void) {
    mini_list *numbers, *mixed, *empty, *cycle, *null = NULL, *wild = (mini_list *)8;
    mini_node *node, *detached;
    mini_value real = mini_real(2.5), string, tuple, pair, garbage = {99, 1};
    mini_list_new(&numbers);
    for (int number = 1; number <= 101; number++) mini_list_put(numbers, mini_int(-number));
    mini_list_node(numbers, 3, &node);
    mini_list_node(numbers, -1, &detached);
    mini_node_remove(detached, NULL);
    mini_string_new("a\"\0b", 4, &string);
    mini_tuple_new(&real, 1, &tuple);
    mini_pair_new(real, real, &pair);
    mini_list_new(&empty);
    const mini_value parts[] = {
        mini_nil(), mini_bool(true), real, string, tuple, mini_list_value(empty), mini_pointer(wild),
    };
    mini_list_from_values(parts, 7, &mixed);
    mini_list_new(&cycle);
    mini_list_put(cycle, mini_list_value(cycle));
#ifdef __cplusplus
    mini::list wrapped{1, "two"};
    mini::value held = 0.5;
#endif
    return stop(numbers);
}
