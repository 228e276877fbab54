#include "check.h"

#include <stdlib.h>

typedef struct kept {
    mini_value value;
    mini_node *node;
    struct kept *next;
} kept;

static kept *newest;

static void remember(mini_value value, mini_node *node) {
    kept *entry = malloc(sizeof *entry);
    if (!entry) abort();
    *entry = (kept){value, node, newest};
    newest = entry;
}

void release_kept(void) {
    while (newest) {
        kept *entry = newest;
        newest = entry->next;
        mini_release(entry->value);
        mini_node_release(entry->node);
        free(entry);
    }
}

mini_value keep(mini_value value) {
    remember(value, NULL);
    return value;
}

mini_list *keep_list(mini_list *list) {
    if (list) keep(mini_list_value(list));
    return list;
}

mini_node *keep_node(mini_node *node) {
    remember(mini_nil(), node);
    return node;
}

const char *show(mini_value value) {
    mini_value string;
    if (!OK(mini_format(value, MINI_FORMAT_QUOTED, &string))) return "(not formatted)";
    return mini_string_data(keep(string), NULL);
}

mini_value text(const char *bytes) {
    mini_value string;
    OK(mini_string_new(bytes, strlen(bytes), &string));
    return keep(string);
}

mini_value range(int64_t first, int64_t last) {
    mini_value items;
    OK(mini_seq_range(first, last, 1, 0, &items));
    return keep(items);
}

mini_list *list_from(mini_value items) {
    mini_list *list;
    OK(mini_list_from(items, &list));
    return keep_list(list);
}

mini_list *list_of_ints(const int64_t *values, size_t count) {
    mini_list *list;
    OK(mini_list_from_ints(values, count, &list));
    return keep_list(list);
}

mini_value tuple_of(const mini_value *values, size_t count) {
    mini_value tuple;
    OK(mini_tuple_new(values, count, &tuple));
    return keep(tuple);
}
