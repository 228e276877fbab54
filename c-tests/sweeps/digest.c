#include "digest.h"

/* A sequence may be endless, and a list may hold itself. */
enum { ITEMS_READ = 12, DEPTH_READ = 9 };

static uint64_t digest_to(mini_value value, int depth);

uint64_t digest_bytes(const void *bytes, size_t length) {
    uint64_t digest = length;
    for (size_t done = 0; done < length; done += sizeof digest) {
        uint64_t word = 0;
        size_t left = length - done;
        memcpy(&word, (const char *)bytes + done, left < sizeof word ? left : sizeof word);
        digest = mix(digest, word);
    }
    return digest;
}

static uint64_t digest_and_release(mini_value value, int depth) {
    uint64_t digest = digest_to(value, depth);
    mini_release(value);
    return digest;
}

static uint64_t digest_steps(mini_cursor *cursor, int depth) {
    uint64_t digest = 0;
    mini_status status = MINI_OK;
    for (int i = 0; i < ITEMS_READ && status == MINI_OK; i++) {
        mini_value item;
        status = mini_cursor_next(cursor, &item);
        digest = mix(mix(digest, (uint64_t)status), digest_and_release(item, depth));
    }
    return digest;
}

/* The total, and enough offsets to notice a weight that has moved. */
static uint64_t digest_column(const mini_list *list, uint32_t column) {
    int64_t length = mini_list_length(list), offset = 0;
    uint64_t digest = 0;
    EXPECT_STATUS(mini_list_offset_in(list, column, 0, &offset), MINI_OK);
    if (offset == length) return 0;
    for (int64_t index = length + 1; index > 0; index -= 1 + length / 50) {
        EXPECT_STATUS(mini_list_offset_in(list, column, index, &offset), MINI_OK);
        digest = mix(digest, (uint64_t)offset);
    }
    return digest;
}

static uint64_t digest_weights(const mini_list *list) {
    uint64_t digest = 0;
    if (!mini_list_has_weights(list)) return 0;
    for (uint32_t column = 0; column < MINI_WEIGHT_COLUMNS; column++)
        digest = mix(digest, digest_column(list, column));
    return digest;
}

static uint64_t digest_list(const mini_list *list, int depth) {
    uint64_t digest = mini_list_is_frozen(list) + digest_weights(list);
    int64_t count = 0;
    MINI_FOREACH(item, list) {
        uint64_t part = item.kind < MINI_KIND_STRING ? item.bits : digest_to(item, depth);
        digest = digest * 0x100000001B3u + (part ^ item.kind << 56);
        count++;
    }
    EXPECT(count == mini_list_length(list));
    return mix(digest, (uint64_t)count);
}

static uint64_t digest_chain(mini_value chain, int depth) {
    uint64_t digest = 0;
    mini_value rest = mini_retain(chain), head, tail;
    for (int64_t left = LONGEST; left && mini_pair_head(rest, &head) == MINI_OK; left--) {
        digest = mix(digest, digest_and_release(head, depth));
        OK(mini_pair_tail(rest, &tail));
        mini_release(rest);
        rest = tail;
    }
    return mix(digest, digest_and_release(rest, depth));
}

static uint64_t digest_to(mini_value value, int depth) {
    uint64_t digest = value.kind;
    const mini_value *values;
    const void *data;
    mini_cursor *cursor;
    size_t count;
    if (depth-- == 0) return digest;
    switch (value.kind) {
    case MINI_KIND_STRING:
        data = mini_string_data(value, &count);
        return mix(digest, digest_bytes(data, count));
    case MINI_KIND_PERMUTATION:
        data = mini_permutation_data(value, &count);
        return mix(digest, digest_bytes(data, count * sizeof(int64_t)));
    case MINI_KIND_TUPLE:
        values = mini_tuple_data(value, &count);
        for (size_t i = 0; i < count; i++) digest = mix(digest, digest_to(values[i], depth));
        return digest;
    case MINI_KIND_OBJECT: return mix(digest, (uint64_t)number_in(value));
    case MINI_KIND_LIST: return mix(digest, digest_list(mini_as_list(value), depth));
    case MINI_KIND_PAIR: return mix(digest, digest_chain(value, depth));
    case MINI_KIND_SEQ:
        /* The rests that a search gives are many, so inner sequences are not read. */
        if (depth < DEPTH_READ - 1 || !OK(mini_cursor_new(value, &cursor))) return digest;
        digest = digest_steps(cursor, depth);
        mini_cursor_release(cursor);
        return digest;
    default: return mix(digest, value.bits);
    }
}

uint64_t digest_value(mini_value value) { return digest_to(value, DEPTH_READ); }
uint64_t digest_cursor(mini_cursor *cursor) { return digest_steps(cursor, DEPTH_READ - 1); }

uint64_t digest_bag(mini_value value) {
    size_t count;
    const int64_t *indices = mini_permutation_data(value, &count);
    uint64_t sum = 0;
    if (!indices && value.kind != MINI_KIND_LIST) return digest_value(value);
    for (size_t i = 0; i < count; i++) sum += mix(0, (uint64_t)indices[i]);
    MINI_FOREACH(item, mini_as_list(value)) sum += digest_value(item);
    return sum;
}

uint64_t digest_node(const mini_node *node, const fixture *lists) {
    mini_value by_node, by_index;
    mini_list *list;
    int64_t index;
    uint64_t digest;
    if (!node) return 0;
    EXPECT_STATUS(mini_node_index(node, &index),
                  mini_node_is_attached(node) ? MINI_OK : MINI_ERR_DETACHED);
    if (!index) return mini_node_get(node, &by_node) ? 1 : mix(1, digest_and_release(by_node, DEPTH_READ));
    EXPECT_STATUS(mini_node_list(node, &list), MINI_OK);
    EXPECT_STATUS(mini_node_get(node, &by_node), MINI_OK);
    EXPECT_STATUS(mini_list_get(list, index, &by_index), MINI_OK);
    EXPECT(by_node.kind == by_index.kind && by_node.bits == by_index.bits);
    digest = mix(list == lists->list ? 2 : list == lists->other ? 3 : 4, (uint64_t)index << 8);
    mini_release_many((mini_value[]){by_node, by_index, mini_list_value(list)}, 3);
    return digest;
}

uint64_t digest_slice(const mini_slice *slice) {
    mini_value first;
    int64_t length;
    if (!slice || mini_slice_length(slice, &length) != MINI_OK) return 0;
    mini_slice_at(slice, 1, &first);
    return mix(digest_and_release(first, DEPTH_READ), (uint64_t)length);
}

uint64_t digest_fixture(const fixture *lists) {
    uint64_t digest = mix(digest_slice(lists->slice), digest_node(lists->node, lists));
    for (int i = 0; i < NODES_HELD; i++) digest = mix(digest, digest_node(lists->nodes[i], lists));
    for (int i = 0; i < NODES_GONE; i++) digest = mix(digest, digest_node(lists->gone[i], lists));
    digest = mix(digest, digest_list(lists->list, DEPTH_READ));
    return mix(digest, digest_list(lists->other, DEPTH_READ));
}

followers digest_followers(const fixture *lists) {
    followers found = {{0}};
    for (size_t i = 0; i < COUNT(found.of); i++) {
        mini_node *node = i < NODES_HELD ? lists->nodes[i] : lists->gone[i - NODES_HELD], *next;
        mini_status status;
        if (!node || mini_node_is_attached(node)) continue;
        status = mini_node_next(node, &next);
        EXPECT(mini_node_is_attached(next) == (status == MINI_OK));
        found.of[i] = status == MINI_ERR_MEMORY ? FOLLOWER_LOST
                                                : mix((uint64_t)status + 9, digest_node(next, lists));
        mini_node_release(next);
    }
    return found;
}

uint64_t digest_versions(const fixture *lists) {
    const mini_list *versions[] = {lists->version, lists->other_version, lists->older};
    uint64_t digest = 0;
    for (size_t i = 0; i < COUNT(versions); i++) {
        digest = mix(digest, digest_weights(versions[i]));
        /* By identity, since a list inside a snapshot may still change. */
        MINI_FOREACH(item, versions[i]) digest = mix(digest + item.kind, item.bits);
    }
    return digest;
}

uint64_t digest_sorter(mini_sorter *sorter) {
    uint64_t digest = 0;
    int64_t a, b;
    for (int i = 0; i < ITEMS_READ && mini_sorter_next(sorter, i % 2, &a, &b) == MINI_OK; i++)
        digest = mix(mix(digest, (uint64_t)a), (uint64_t)b);
    return digest;
}

uint64_t digest_rng(mini_rng *rng) {
    uint64_t number = 0;
    if (rng) OK(mini_rng_below(rng, UINT64_MAX, &number));
    return number;
}

uint64_t digest_permutations(mini_permutations *permutations, const fixture *lists) {
    uint64_t digest = 0;
    for (int i = 0; i < 3; i++)
        digest = mix(digest, (uint64_t)mini_permutations_next(permutations));
    return mix(digest, digest_list(lists->list, DEPTH_READ));
}
