#include "../support/check.h"

TEST(reference_count_follows_every_holder) {
    mini_value word = text("word");
    mini_list *list = EMPTY();
    CHECK_INT(mini_reference_count(word), 1);
    OK(mini_list_put(list, word));
    OK(mini_list_put(list, word));
    CHECK_INT(mini_reference_count(word), 3);
    OK(mini_list_clear(list));
    CHECK_INT(mini_reference_count(word), 1);
}

TEST(reference_count_of_a_list_leaves_out_its_nodes) {
    mini_list *list = INTS(1, 2);
    mini_permutations *permutations;
    mini_node *node;
    OK(mini_list_node(list, 1, &node));
    keep_node(node);
    CHECK_INT(mini_reference_count(mini_list_value(list)), 1);
    OK(mini_permutations_new(list, &permutations));
    CHECK_INT(mini_reference_count(mini_list_value(list)), 2);
    mini_permutations_release(permutations);
    CHECK_INT(mini_reference_count(mini_list_value(list)), 1);
}

TEST(reference_count_is_0_for_what_is_not_counted) {
    mini_value unknown = {99, 1};
    CHECK_INT(mini_reference_count(mini_nil()), 0);
    CHECK_INT(mini_reference_count(mini_int(7)), 0);
    CHECK_INT(mini_reference_count(mini_list_value(NULL)), 0);
    CHECK_INT(mini_reference_count(unknown), 0);
}
