/* Replays a trace in the editor's buffer, undoes it, and checks each undo against the edits.
 *
 * The lines that a step's edits touched are noted without the library's diff. The diff of its undo
 * must be exactly those, unless one of them has a twin, which lets the change be read in another way.
 * It must always lead to the older version, and a mark on an untouched line must stay on it.
 */
#define main editor_main
#include "../../examples/editor.c"
#undef main

static void require(bool holds, int64_t step, const char *problem) {
    if (!holds) fprintf(stderr, "step %lld: %s\n", (long long)step, problem), exit(EXIT_FAILURE);
}

static mini_value peek(const mini_list *list, int64_t index) {
    mini_value item;
    must(mini_list_peek(list, index, &item));
    return item;
}

static bool are_same(const mini_list *a, int64_t in_a, const mini_list *b, int64_t in_b) {
    text one = line_at(a, in_a), other = line_at(b, in_b);
    return one.length == other.length && !memcmp(one.bytes, other.bytes, one.length);
}

/* Lines of the newer version, and those of the older that an undo puts in their place. */
typedef struct {
    int64_t from, removed, to, added;
} range;

static range range_of(mini_value tuple) {
    const mini_value *parts = mini_tuple_data(tuple, NULL);
    return (range){mini_as_int(parts[0]), mini_as_int(parts[1]), mini_as_int(parts[2]),
                   mini_as_int(parts[3])};
}

static void put_range(mini_list *ranges, range it) {
    const mini_value parts[] = {mini_int(it.from), mini_int(it.removed), mini_int(it.to),
                                mini_int(it.added)};
    mini_value tuple;
    must(mini_tuple_new(parts, 4, &tuple));
    must(mini_list_put(ranges, tuple));
    mini_release(tuple);
}

/* Makes an edit. `origins` has each line's index in the last version, or 0 once it has been touched. */
static void edit_and_note(mini_list *lines, mini_list *origins, record next) {
    const int64_t count = mini_list_length(lines);
    const char *problem;
    place from, to;
    mini_list *touched;
    if ((problem = place_at(lines, BYTES, next.offset, &from))) fail("an edit", problem);
    if ((problem = place_at(lines, BYTES, next.offset + next.deleted, &to))) fail("an edit", problem);
    /* The line above grows if its "\r" is joined by a "\n". */
    const int64_t start = start_of(lines, BYTES, from.line);
    if ((problem = edit(lines, next.offset, next.deleted, next.body))) fail("an edit", problem);
    if (start_of(lines, BYTES, from.line) != start) from.line--;
    const int64_t removed = to.line - from.line + 1;
    must(mini_list_repeat(mini_int(0), removed + mini_list_length(lines) - count, &touched));
    must(mini_list_splice(origins, from.line, removed, touched, NULL));
    mini_list_release(touched);
}

/* The runs of touched lines, less those at their edges that came out the same. */
static mini_value touched_ranges(const mini_list *origins, const mini_list *newer,
                                 const mini_list *older) {
    const int64_t count = mini_list_length(newer);
    mini_list *ranges;
    must(mini_list_new(&ranges));
    for (int64_t line = 1, from = 1, to = 1; line <= count + 1; line++) {
        int64_t origin = line > count ? mini_list_length(older) + 1 : mini_as_int(peek(origins, line));
        if (!origin) continue;
        range it = {from, line - from, to, origin - to};
        while (it.removed && it.added && are_same(newer, it.from, older, it.to))
            it.from++, it.to++, it.removed--, it.added--;
        while (it.removed && it.added &&
               are_same(newer, it.from + it.removed - 1, older, it.to + it.added - 1))
            it.removed--, it.added--;
        if (it.removed || it.added) put_range(ranges, it);
        from = line + 1, to = origin + 1;
    }
    return mini_list_value(ranges);
}

static bool has_twin(const mini_list *own, int64_t first, int64_t count, const mini_list *other) {
    for (int64_t line = first; line < first + count; line++)
        for (int64_t at = mini_list_length(other); at > 0; at--)
            if (are_same(own, line, other, at)) return true;
    return false;
}

static bool is_ambiguous(mini_list *ranges, const mini_list *newer, const mini_list *older) {
    MINI_FOREACH(tuple, ranges) {
        range it = range_of(tuple);
        if (has_twin(newer, it.from, it.removed, older) || has_twin(older, it.to, it.added, newer))
            return true;
    }
    return false;
}

static int64_t width_of(mini_list *ranges) {
    int64_t width = 0;
    MINI_FOREACH(tuple, ranges) width += range_of(tuple).removed + range_of(tuple).added;
    return width;
}

/* Whether the versions have the same lines outside the ranges. */
static bool leads_to(mini_list *ranges, const mini_list *newer, const mini_list *older) {
    int64_t from = 1, to = 1;
    MINI_FOREACH(tuple, ranges) {
        range it = range_of(tuple);
        while (from < it.from)
            if (!are_same(newer, from++, older, to++)) return false;
        if (from != it.from || to != it.to) return false;
        from += it.removed, to += it.added;
    }
    while (from <= mini_list_length(newer))
        if (!are_same(newer, from++, older, to++)) return false;
    return to == mini_list_length(older) + 1;
}

/* Where an undo takes a line, or 0 if it is in one of the ranges. */
static int64_t line_after_undo(mini_list *ranges, int64_t line) {
    int64_t shift = 0;
    MINI_FOREACH(tuple, ranges) {
        range it = range_of(tuple);
        if (line >= it.from + it.removed) shift += it.added - it.removed;
        else if (line >= it.from) return 0;
    }
    return line + shift;
}

/* Replays the trace, and gives the touched ranges of each step. */
static mini_list *replay_and_note(buffer *document, const char *path, int edits_in_a_step) {
    const text whole = read_file(path);
    text trace = whole;
    mini_list *steps, *origins;
    record next;
    must(mini_list_new(&steps));
    for (bool has_more = read_record(&trace, path, &next); has_more;) {
        const mini_list *older = mini_as_list(peek(document->history, -1));
        must(mini_list_new(&origins));
        for (int64_t line = 1; line <= mini_list_length(older); line++)
            must(mini_list_put(origins, mini_int(line)));
        for (int done = 0; has_more && done < edits_in_a_step; done++) {
            edit_and_note(document->lines, origins, next);
            has_more = read_record(&trace, path, &next);
        }
        mini_value ranges = touched_ranges(origins, document->lines, older);
        must(mini_list_put(steps, ranges));
        mini_release(ranges);
        mini_list_release(origins);
        commit(document);
    }
    buffer afresh = open_buffer(next.body);
    mini_list *diff;
    must(mini_list_diff(document->lines, afresh.lines, &diff));
    require(!mini_list_length(diff), document->step, "loading the text gives other lines or weights");
    mini_list_release(diff);
    close_buffer(&afresh);
    free((char *)whole.bytes);
    return steps;
}

int main(int argc, char **argv) {
    if (argc != 3 || atoi(argv[2]) < 1) fail("usage", "check_undo TRACE EDITS_IN_A_STEP");
    buffer document = open_buffer((text){"", 0});
    mini_list *steps = replay_and_note(&document, argv[1], atoi(argv[2]));
    long long exact = 0, no_wider = 0, wider = 0;
    for (int64_t step = mini_list_length(steps); step > 0; step--) {
        const mini_list *newer = document.lines, *older = mini_as_list(peek(document.history, step));
        const int64_t marked = 1 + step % mini_list_length(newer);
        mini_list *edits = mini_as_list(peek(steps, step)), *diff;
        bool is_exact;
        must(mini_list_diff(newer, older, &diff));
        must(mini_equal(mini_list_value(diff), mini_list_value(edits), &is_exact));
        require(leads_to(diff, newer, older), step, "the diff does not lead to the older version");
        require(is_exact || is_ambiguous(edits, newer, older), step, "the diff is not the edits");
        ++*(is_exact ? &exact : width_of(diff) <= width_of(edits) ? &no_wider : &wider);

        const int64_t expected = line_after_undo(diff, marked);
        set_mark(&document, marked);
        require(travel(&document, -1), step, "there is nothing to undo");
        require(marked_line(&document) == expected || !expected, step, "the mark left its line");
        mini_list_release(diff);
    }
    require(has_text(document.lines, (text){"", 0}), 0, "undoing did not reach the empty text");
    printf("%lld undos: %lld diffs were exactly the edits. Among repeated lines, %lld others were no "
           "wider, and %lld were wider.\n", exact + no_wider + wider, exact, no_wider, wider);
    mini_list_release(steps);
    close_buffer(&document);
    return EXIT_SUCCESS;
}
