#include <minilist.h>
#include <stdio.h>

int main(void) {
    mini_list *list = NULL;
    mini_node *node = NULL;
    mini_value last = mini_nil();
    int64_t index = 0;

    mini_status status = mini_list_new(&list);
    if (!status) status = mini_list_put(list, mini_int(20));   /* add at the back */
    if (!status) status = mini_list_put(list, mini_int(10));
    if (!status) status = mini_list_push(list, mini_int(30));  /* add at the front */
    if (!status) status = mini_list_get(list, -1, &last);      /* -1 is the last element */
    if (!status) status = mini_list_node(list, 1, &node);      /* 1 is the first: hold on to the 30 */
    if (!status) status = mini_list_sort(list, NULL);
    if (!status) status = mini_node_index(node, &index);       /* the node has followed it */
    if (!status) {
        MINI_FOREACH(item, list) printf("%d ", (int)mini_as_int(item));
        printf("(%d was last, and 30 is now at %d)\n", (int)mini_as_int(last), (int)index);
    } else {
        fprintf(stderr, "%s\n", mini_last_error());
    }

    mini_release(last); /* releasing a number, nil or NULL is fine */
    mini_node_release(node);
    mini_list_release(list);
    return status != MINI_OK;
}
