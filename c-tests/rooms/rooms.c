/* Nodes with room for the host. The size is chosen once, so this is a program of its own. It also
 * runs every test of nodes and slices again. */
#include "../support/check.h"

enum { ROOM = 41 };

static mini_status too_large, first_choice;

__attribute__((constructor)) static void choose_room(void) {
    too_large = mini_set_node_room(65536);
    first_choice = mini_set_node_room(ROOM);
}

static bool is_filled_with(const mini_node *node, unsigned char byte) {
    const unsigned char *room = mini_node_room(node);
    for (int i = 0; i < ROOM; i++)
        if (room[i] != byte) return false;
    return true;
}

TEST(only_the_first_good_choice_of_room_holds) {
    CHECK_STATUS(too_large, MINI_ERR_LIMIT);
    OK(first_choice);
    CHECK_STATUS(mini_set_node_room(ROOM), MINI_ERR_BUSY);
    CHECK(mini_node_room(NULL) == NULL);
}

TEST(a_room_starts_as_zeros_and_keeps_what_is_written) {
    enum { LENGTH = 1000 };
    mini_list *list = EMPTY(), *other = EMPTY();
    mini_node *nodes[LENGTH];
    for (int i = 0; i < LENGTH; i++) {
        OK(mini_list_insert_node(list, 1 + i / 2, mini_int(i), &nodes[i]));
        CHECK(is_filled_with(keep_node(nodes[i]), 0));
        CHECK_INT((uintptr_t)mini_node_room(nodes[i]) % 8, 0);
        memset(mini_node_room(nodes[i]), i, ROOM);
    }
    OK(mini_list_sort(list, NULL));
    for (int i = 0; i < LENGTH; i += 3) OK(mini_node_move(nodes[i], other, 0));
    OK(mini_list_clear(list));
    for (int i = 0; i < LENGTH; i++) CHECK(is_filled_with(nodes[i], (unsigned char)i));
}

TEST(a_lists_memory_includes_its_rooms) {
    size_t before = live_bytes();
    mini_list *list;
    mini_node *node;
    OK(mini_list_new(&list));
    OK(mini_list_insert_node(list, 1, mini_int(1), &node));
    CHECK_INT(mini_list_memory(list), live_bytes() - before);
    mini_node_release(node);
    mini_list_release(list);
}
