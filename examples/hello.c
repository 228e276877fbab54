#include <minilist.h>
#include <stdio.h>

int main(void) {
    mini_list *list = NULL;
    mini_node *node = NULL;
    int64_t index = 0;

    mini_status status = mini_list_new(&list);
    if (!status) status = mini_list_put(list, mini_int(20));  /* add at the back */
    if (!status) status = mini_list_put(list, mini_int(10));
    if (!status) status = mini_list_push(list, mini_int(30)); /* add at the front */
    if (!status) status = mini_list_node(list, -1, &node);    /* hold on to the last element */
    if (!status) status = mini_list_sort(list, NULL);
    if (!status) status = mini_node_index(node, &index);      /* the node has followed it */
    if (!status) MINI_FOREACH(item, list) printf("%d ", (int)mini_as_int(item));
    if (!status) printf("(the 10 is now at index %d)\n", (int)index);
    else fprintf(stderr, "%s\n", mini_last_error());

    mini_node_release(node); /* releasing NULL is fine */
    mini_list_release(list);
    if (fflush(stdout) != 0) perror("cannot write the output");
    return status != MINI_OK || ferror(stdout);
}
