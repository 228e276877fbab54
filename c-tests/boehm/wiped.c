/* No block of the library's keeps the address of an element that has left it, which would hold that
 * object alive under a tracing collector. It makes random changes, and looks through every block.
 * Nor does a list lead to a part that was cut out of it. A real collector cannot show that, since one
 * stale word on the stack keeps the whole part alive. */
#include <minilist.h>
#include <stdio.h>
#include <stdlib.h>

#define MARK UINT64_C(0x5EED000000000000)

typedef struct block {
    struct block *previous, *next;
    size_t size, is_reached;
    uint64_t words[];
} block;

static block blocks = {&blocks, &blocks, 0, 0};

static void *allocate(void *context, void *old, size_t old_size, size_t new_size) {
    block *made = new_size ? calloc(1, sizeof *made + new_size) : NULL;
    (void)context;
    if (made) {
        *made = (block){&blocks, blocks.next, new_size, 0};
        made->next->previous = made;
        blocks.next = made;
        if (old) memcpy(made->words, old, old_size < new_size ? old_size : new_size);
    }
    if (old) {
        block *gone = (block *)old - 1;
        gone->previous->next = gone->next;
        gone->next->previous = gone->previous;
        free(gone);
    }
    return made ? made->words : NULL;
}

static int64_t below(int64_t bound) { return rand() % bound; }

/* Mostly marked pointers, and numbers now and then, so that leaves change their kind. */
static mini_value element(int step) {
    bool is_number = step / 500 % 4 == 3 || (step / 500 % 4 == 2 && below(2));
    return is_number ? mini_int(step) : (mini_value){MINI_KIND_POINTER, MARK + (uint64_t)below(9999)};
}

static mini_status is_odd(void *context, mini_value item, int64_t index, bool *out) {
    (void)context, (void)index;
    *out = item.bits % 2;
    return MINI_OK;
}

static mini_status by_bits(void *context, mini_value item, int64_t index, mini_value *out) {
    (void)context, (void)index;
    *out = mini_int((int64_t)(item.bits % 10000));
    return MINI_OK;
}

static void change(mini_list *list, mini_list *other, int step, int64_t scale) {
    int64_t length = mini_list_length(list), index = 1 + below(length + 1);
    int64_t count = below(length - index + 2), times = 1 + below(scale);
    mini_list *piece = NULL;
    mini_node *node = NULL;
    switch (below(18)) {
    case 0: while (times--) mini_list_pop(list, NULL); break;
    case 1: while (times--) mini_list_pull(list, NULL); break;
    case 2: while (times--) mini_list_delete(list, index, NULL); break;
    case 3: while (times--) mini_list_set(list, index + times, element(step), NULL); break;
    case 4: mini_list_splice(list, index, below(2) ? count : count % 4, other, NULL); break;
    case 5: mini_list_splice(list, index, count, NULL, &piece), mini_list_take(other, piece); break;
    case 6: mini_list_rotate(list, index), mini_list_reverse(list); break;
    case 7: mini_list_filter(list, is_odd, NULL, below(2) ? &piece : NULL); break;
    case 8: mini_list_sort(list, &(mini_ordering){.key = by_bits}), mini_list_swap(list, 1, index); break;
    case 9: mini_list_node(list, index, &node), mini_node_move(node, other, 1); break;
    case 10: mini_list_snapshot(other, &piece), mini_list_pop(other, NULL), mini_list_restore(list, piece); break;
    case 11: mini_list_set_weight(list, index, 5); break;
    case 12: if (below(9) == 0) below(2) ? mini_list_clear(list) : mini_list_map(list, by_bits, NULL); break;
    case 13: while (times--) mini_list_push(list, element(step)); break;
    case 14: while (times--) mini_list_insert(list, index, element(step)); break;
    default: while (times--) mini_list_put(list, element(step));
    }
    mini_node_release(node);
    mini_list_release(piece);
}

/* How many elements a collector finds from this word, in blocks that it has not yet reached. */
static int64_t reach(uint64_t word) {
    int64_t found = word - MARK < 10000;
    for (block *each = blocks.next; each != &blocks; each = each->next)
        if (word - (uintptr_t)each->words < each->size && !each->is_reached) {
            each->is_reached = true;
            for (size_t i = 0; i < each->size / 8; i++) found += reach(each->words[i]);
        }
    return found;
}

static bool leads_only_to_its_own(mini_list *list) {
    for (block *each = blocks.next; each != &blocks; each = each->next) each->is_reached = false;
    return reach((uintptr_t)list) == mini_list_length(list);
}

static bool cuts_part_cleanly(int round) {
    int64_t length = 1 + below(round % 4 ? 3000 : 30000), index = 1 + below(length);
    mini_list *list, *piece;
    mini_value ignored;
    bool is_clean;
    mini_list_new(&list);
    for (int64_t i = 0; i < length; i++) mini_list_insert(list, round % 3 ? 0 : i / 2 + 1, element(0));
    for (int64_t i = 0; i < length; i++) mini_list_get(list, i + 1, &ignored);
    mini_list_splice(list, index, below(length - index + 2), NULL, &piece);
    is_clean = leads_only_to_its_own(list) && leads_only_to_its_own(piece);
    mini_list_release(list), mini_list_release(piece);
    return is_clean;
}

int main(void) {
    mini_list *lists[2];
    if (mini_set_allocator(allocate, NULL) || mini_list_new(&lists[0]) || mini_list_new(&lists[1]))
        return EXIT_FAILURE;
    for (int round = 0; round < 200; round++)
        if (!cuts_part_cleanly(round)) {
            printf("FAILED: in round %d a list leads to the other side of a cut\n", round);
            return EXIT_FAILURE;
        }
    for (int step = 0; step < 24000; step++) {
        int64_t held = 0, found = 0, side = below(2);
        change(lists[side], lists[!side], step, step < 8000 ? 3 : step < 16000 ? 40 : 900);
        for (int i = 0; i < 2; i++) MINI_FOREACH(item, lists[i]) held += item.kind == MINI_KIND_POINTER;
        for (const block *each = blocks.next; each != &blocks; each = each->next)
            for (size_t i = 0; i < each->size / 8; i++) found += each->words[i] - MARK < 10000;
        if (found != held) {
            printf("FAILED: at step %d there are %lld addresses for %lld elements\n", step,
                   (long long)found, (long long)held);
            return EXIT_FAILURE;
        }
    }
    puts("vacated slots: passed");
    return EXIT_SUCCESS;
}
