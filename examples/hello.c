#include <minilist.h>
#include <stdio.h>

int main(void) {
    const int64_t numbers[] = {30, 10, 20};
    mini_list *list = NULL;
    mini_node *node = NULL;
    mini_value text = mini_nil();
    int64_t index = 0;

    mini_status status = mini_list_from_ints(numbers, 3, &list);
    if (!status) status = mini_list_node(list, 1, &node); /* hold on to the 30 */
    if (!status) status = mini_list_put(list, mini_real(2.5));
    if (!status) status = mini_list_sort(list, NULL);
    if (!status) status = mini_node_index(node, &index); /* the node has followed it */
    if (!status) status = mini_format(mini_list_value(list), 0, &text);
    if (!status) printf("%s: 30 is now at %d\n", mini_string_data(text, NULL), (int)index);
    else fprintf(stderr, "%s\n", mini_last_error());

    mini_release(text); /* releasing nil or NULL is fine */
    mini_node_release(node);
    mini_list_release(list);
    if (fflush(stdout) != 0) perror("cannot write the output");
    return status != MINI_OK || ferror(stdout);
}
