/* Loads a UTF-8 text file as a list of lines, then orders, sorts, searches and splices the list
 * while it holds the node of the longest line.
 *
 * Run it with --help for its usage. */
#include <errno.h>
#include <inttypes.h>
#include <minilist.h>
#include <stdio.h>
#include <stdlib.h>

static const char usage[] = "usage: lines [FILE]\n"
                            "Sorts and splices the lines of a UTF-8 file, by default LICENSE.\n";
static const char *path = "LICENSE";

static void die(const char *reason, const char *advice) {
    fprintf(stderr, "lines: %s: %s%s\n", path, reason, advice);
    exit(EXIT_FAILURE);
}

static void must(mini_status status) {
    if (status != MINI_OK) die(mini_last_error(), "");
}

/* The whole file, as a string. It may be a pipe, so its size is not asked for. */
static mini_value read_file(void) {
    FILE *file = fopen(path, "rb");
    char *bytes = NULL;
    size_t size = 0, capacity = 0;
    mini_value content;
    if (!file) die(strerror(errno), "");
    while (size == capacity) {
        capacity = capacity ? 2 * capacity : 4096;
        bytes = realloc(bytes, capacity);
        if (!bytes) die("out of memory", "");
        size += fread(bytes + size, 1, capacity - size, file);
    }
    if (ferror(file)) die(strerror(errno), "");
    fclose(file);
    must(mini_string_new(bytes, size, &content));
    free(bytes);
    return content;
}

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static void require_utf8(mini_value content) {
    const char *advice = "; save the file as UTF-8";
    size_t size;
    const char *text = mini_string_data(content, &size);
    int64_t characters;
    if (starts_with(text, "\xFF\xFE") || starts_with(text, "\xFE\xFF"))
        die("it starts with a UTF-16 or UTF-32 byte-order mark", advice);
    if (strlen(text) != size) die("it has NUL bytes, so it is UTF-16, UTF-32 or not text", advice);
    if (mini_items_count(content, &characters) != MINI_OK) die(mini_last_error(), advice);
}

/* A line ends in LF, CRLF, CR or the end of the text. */
static mini_list *split_lines(const char *text) {
    mini_list *lines;
    must(mini_list_new(&lines));
    if (starts_with(text, "\xEF\xBB\xBF")) text += 3;
    while (*text) {
        size_t length = strcspn(text, "\r\n");
        mini_value line;
        must(mini_string_new(text, length, &line));
        must(mini_list_put(lines, line));
        mini_release(line); /* the list has its own reference */
        text += length;
        if (*text == '\r') text++;
        if (*text == '\n') text++;
    }
    return lines;
}

static mini_status count_characters(void *context, mini_value line, int64_t index,
                                    mini_value *out) {
    int64_t count;
    mini_status status = mini_items_count(line, &count);
    (void)context, (void)index;
    *out = mini_int(count);
    return status;
}

/* `mini_list_order` gives the indices in sorted order, and moves nothing. */
static mini_node *longest_line(mini_list *lines) {
    const mini_ordering longest_first = {.key = count_characters, .flags = MINI_DESCENDING};
    mini_value order;
    mini_node *node;
    must(mini_list_order(lines, &longest_first, &order));
    must(mini_list_node(lines, mini_permutation_data(order, NULL)[0], &node));
    mini_release(order);
    return node;
}

static void print_place(const char *step, const mini_node *node) {
    mini_list *owner;
    int64_t index;
    must(mini_node_list(node, &owner));
    must(mini_node_index(node, &index));
    printf("%s: the node is at %" PRId64 " of %" PRId64 "\n", step, index, mini_list_length(owner));
    mini_list_release(owner);
}

static void rearrange(mini_list *lines) {
    mini_node *node = longest_line(lines);
    mini_value line;
    mini_list *tail;
    int64_t found;

    must(mini_node_get(node, &line));
    printf("longest: %s\n", mini_string_data(line, NULL));
    print_place("as loaded", node);

    must(mini_list_sort(lines, NULL));
    print_place("sorted", node);

    must(mini_list_bfind(lines, line, NULL, &found, NULL));
    printf("bfind: its text is at %" PRId64 "\n", found);

    must(mini_list_splice(lines, found, mini_list_length(lines) - found + 1, NULL, &tail));
    print_place("spliced out, from there on", node);

    must(mini_list_splice(lines, 1, 0, tail, NULL));
    print_place("spliced back, at the front", node);

    mini_list_release(tail);
    mini_release(line);
    mini_node_release(node);
}

/* A full disk may show only when the buffer is written. */
static int finish_output(void) {
    if (fflush(stdout) == 0 && !ferror(stdout)) return EXIT_SUCCESS;
    perror("lines: cannot write the output");
    return EXIT_FAILURE;
}

int main(int argc, char **argv) {
    mini_value content;
    mini_list *lines;
    if (argc == 2 && (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0)) {
        fputs(usage, stdout);
        return finish_output();
    }
    if (argc > 2 || (argc == 2 && argv[1][0] == '-')) {
        fputs(usage, stderr);
        return EXIT_FAILURE;
    }
    if (argc == 2) path = argv[1];

    content = read_file();
    require_utf8(content);
    lines = split_lines(mini_string_data(content, NULL));
    mini_release(content);

    printf("lines: %" PRId64 "\n", mini_list_length(lines));
    if (mini_list_length(lines) > 0) rearrange(lines);
    mini_list_release(lines);
    return finish_output();
}
