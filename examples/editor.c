/* An editor's buffer: a list of lines, each of which weighs its bytes.
 *
 * A line ends after "\n", so a "\r" stays part of it, and the text is never changed by loading it.
 * The last line has no end, and may be empty. Lines and columns count from 1, offsets from 0, and
 * columns and offsets are in bytes.
 *
 * A trace is a run of edits, each "OFFSET DELETED LENGTH\n", then LENGTH bytes to insert and "\n".
 * It closes with "end LENGTH\n" and the expected text. `replay_trace.py --convert` writes one.
 */
#include <errno.h>
#include <minilist.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static const char usage[] = "usage: editor FILE [OFFSET | LINE:COLUMN]...\n"
                            "       editor --replay TRACE [SAVED]\n"
                            "Finds places in FILE, or replays TRACE and saves its middle version.\n";

static void fail(const char *subject, const char *problem) {
    fprintf(stderr, "editor: %s: %s\n", subject, problem);
    exit(EXIT_FAILURE);
}

static void must(mini_status status) {
    if (status != MINI_OK) fail(mini_status_name(status), mini_last_error());
}

typedef struct {
    const char *bytes;
    size_t length;
} text;

/* ---- The buffer ---- */

typedef struct {
    mini_list *lines;
    mini_node *mark;
    mini_list *history; /* a (snapshot, line of the mark) for each step */
    int64_t step;       /* the index in the history of the present version */
} buffer;

typedef struct {
    int64_t line, column;
} place;

static int64_t offset_of_line(const mini_list *lines, int64_t line) {
    int64_t offset;
    must(mini_list_offset(lines, line, &offset));
    return offset;
}

static int64_t size_of(const mini_list *lines) { return offset_of_line(lines, 0); }

/* Lent until the lines change. */
static text line_at(const mini_list *lines, int64_t line) {
    mini_value string;
    text found;
    must(mini_list_peek(lines, line, &string));
    found.bytes = mini_string_data(string, &found.length);
    return found;
}

static bool place_of(const mini_list *lines, int64_t offset, place *found) {
    if (mini_list_seek(lines, offset, &found->line, &found->column) != MINI_OK) return false;
    /* The end of the text is the end of the last line, and not the start of another. */
    if (found->line > mini_list_length(lines))
        found->column = offset - offset_of_line(lines, --found->line);
    found->column++;
    return true;
}

static bool offset_of(const mini_list *lines, place at, int64_t *offset) {
    if (at.line < 1 || at.line > mini_list_length(lines) || at.column < 1) return false;
    *offset = offset_of_line(lines, at.line);
    if (at.column - 1 > size_of(lines) - *offset) return false;
    *offset += at.column - 1;
    return at.line == mini_list_length(lines) || *offset < offset_of_line(lines, at.line + 1);
}

static int64_t marked_line(const buffer *document) {
    int64_t line;
    must(mini_node_index(document->mark, &line));
    return line;
}

static void set_mark(buffer *document, int64_t line) {
    mini_node_release(document->mark);
    must(mini_list_node(document->lines, line, &document->mark));
}

/* Adds the lines of some text. What follows its last "\n" is a line only at the document's end. */
static void insert_lines(mini_list *lines, int64_t line, text whole, bool is_last) {
    for (const char *rest = whole.bytes, *stop = rest + whole.length; rest; line++) {
        const char *end = memchr(rest, '\n', (size_t)(stop - rest));
        int64_t length = (end ? end + 1 : stop) - rest;
        mini_value string;
        if (!end && !is_last) return;
        must(mini_string_new(rest, (size_t)length, &string));
        must(mini_list_insert_weighted(lines, line, string, length, NULL));
        mini_release(string);
        rest = end ? end + 1 : NULL;
    }
}

/* Replaces `deleted` bytes at `offset`. A mark on a line that this rewrites goes to what is left of
 * that line's end. Returns false if the bytes are outside the text. */
static bool edit(buffer *document, int64_t offset, int64_t deleted, text inserted) {
    mini_list *lines = document->lines;
    int64_t count = mini_list_length(lines), marked = marked_line(document);
    place from, to;
    text tail;
    size_t head_length, length;
    char *joined;
    if (!place_of(lines, offset, &from) || deleted < 0 || deleted > size_of(lines) - offset ||
        !place_of(lines, offset + deleted, &to))
        return false;
    tail = line_at(lines, to.line);
    tail.bytes += to.column - 1, tail.length -= (size_t)to.column - 1;
    head_length = (size_t)from.column - 1;
    length = head_length + inserted.length + tail.length;
    if (!(joined = malloc(length + 1))) fail("an edit", strerror(ENOMEM));
    memcpy(joined, line_at(lines, from.line).bytes, head_length);
    memcpy(joined + head_length, inserted.bytes, inserted.length);
    memcpy(joined + head_length + inserted.length, tail.bytes, tail.length);
    must(mini_list_splice(lines, from.line, to.line - from.line + 1, NULL, NULL));
    insert_lines(lines, from.line, (text){joined, length}, to.line == count);
    free(joined);
    if (marked >= from.line && marked <= to.line)
        set_mark(document, to.line + mini_list_length(lines) - count);
    return true;
}

/* ---- Undo and redo ---- */

/* Makes the text as it is now a step of the history, in place of any that could be redone. */
static void commit(buffer *document) {
    mini_list *history = document->history, *version;
    mini_value parts[2], step;
    must(mini_list_snapshot(document->lines, &version));
    parts[0] = mini_list_value(version), parts[1] = mini_int(marked_line(document));
    must(mini_tuple_new(parts, 2, &step));
    must(mini_list_splice(history, document->step + 1, mini_list_length(history) - document->step,
                          NULL, NULL));
    must(mini_list_put(history, step));
    document->step++;
    mini_release(step);
    mini_list_release(version);
}

/* Undoes a step with -1, and redoes one with 1. Returns false if there is none. */
static bool travel(buffer *document, int direction) {
    int64_t to = document->step + direction;
    const mini_value *parts;
    mini_value step;
    if (to < 1 || mini_list_peek(document->history, to, &step) != MINI_OK) return false;
    parts = mini_tuple_data(step, NULL);
    must(mini_list_restore(document->lines, mini_as_list(parts[0])));
    set_mark(document, mini_as_int(parts[1])); /* Restoring detaches every node. */
    document->step = to;
    return true;
}

static buffer open_buffer(text content) {
    buffer document = {NULL, NULL, NULL, 0};
    must(mini_list_new(&document.lines));
    must(mini_list_new(&document.history));
    insert_lines(document.lines, 1, content, true);
    set_mark(&document, 1);
    commit(&document);
    return document;
}

static void close_buffer(buffer *document) {
    mini_node_release(document->mark);
    mini_list_release(document->lines);
    mini_list_release(document->history);
}

/* ---- Saving, on a thread of its own ---- */

typedef struct {
    mini_list *version;
    FILE *file;
    long long written;
    int error;
    pthread_t thread;
} save;

static void *write_version(void *argument) {
    save *job = argument;
    MINI_FOREACH(line, job->version) {
        size_t length;
        const char *bytes = mini_string_data(line, &length);
        if (fwrite(bytes, 1, length, job->file) < length) job->error = errno;
        job->written += (long long)length;
    }
    if (fclose(job->file) != 0) job->error = errno;
    mini_list_release(job->version);
    return NULL;
}

static void start_saving(save *job, buffer *document, const char *path) {
    int error;
    *job = (save){.file = path ? fopen(path, "wb") : tmpfile()};
    if (!job->file) fail(path ? path : "a temporary file", strerror(errno));
    must(mini_list_snapshot(document->lines, &job->version));
    if ((error = pthread_create(&job->thread, NULL, write_version, job)))
        fail("a thread", strerror(error));
}

/* ---- The program ---- */

/* The bytes are yours to free, and have a NUL after them. */
static text read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    char *bytes = NULL;
    size_t length = 0;
    if (!file) fail(path, strerror(errno));
    do {
        size_t more = length + 4096;
        if (!(bytes = realloc(bytes, length + more + 1))) fail(path, strerror(ENOMEM));
        length += fread(bytes + length, 1, more, file);
        if (ferror(file)) fail(path, strerror(errno));
    } while (!feof(file));
    fclose(file);
    bytes[length] = '\0';
    if (!strncmp(bytes, "\xFF\xFE", 2) || !strncmp(bytes, "\xFE\xFF", 2))
        fail(path, "it is UTF-16 or UTF-32; save it as UTF-8");
    return (text){bytes, length};
}

/* Reads a number and then `separator`, and moves past both. */
static bool read_number(const char **next, char separator, int64_t *number) {
    char *end;
    if (**next != '-' && (**next < '0' || **next > '9')) return false;
    *number = strtoll(*next, &end, 10);
    if (end == *next || *end != separator) return false;
    *next = end + 1;
    return true;
}

static void find_places(text content, char **wanted) {
    buffer document = open_buffer(content);
    printf("lines: %lld, bytes: %lld\n", (long long)mini_list_length(document.lines),
           (long long)size_of(document.lines));
    for (; *wanted; wanted++) {
        const char *next = *wanted;
        int64_t offset;
        place at;
        bool is_place = read_number(&next, ':', &at.line);
        if (!read_number(&next, '\0', is_place ? &at.column : &offset))
            fail(*wanted, "it is neither an offset nor a LINE:COLUMN");
        if (!(is_place ? offset_of(document.lines, at, &offset)
                       : place_of(document.lines, offset, &at)))
            fail(*wanted, "it is outside the text");
        printf("offset %lld is at %lld:%lld\n", (long long)offset, (long long)at.line,
               (long long)at.column);
    }
    close_buffer(&document);
}

typedef struct {
    int64_t offset, deleted;
    text body;
} record;

/* Takes one record from the front of a trace. Returns false if it is the closing one. */
static bool read_record(text *trace, const char *path, record *found) {
    const char *next = trace->bytes, *stop = next + trace->length;
    bool is_edit = strncmp(next, "end ", 4) != 0;
    int64_t length;
    if (next == stop) fail(path, "it has no `end` record");
    if (!is_edit) next += 4;
    if ((is_edit && !(read_number(&next, ' ', &found->offset) &&
                      read_number(&next, ' ', &found->deleted))) ||
        !read_number(&next, '\n', &length) || length < 0)
        fail(path, "it is not a trace; make one with `replay_trace.py --convert`");
    if (length >= stop - next || next[length] != '\n') fail(path, "a record is cut short");
    found->body = (text){next, (size_t)length};
    *trace = (text){next + length + 1, (size_t)(stop - next - length - 1)};
    return is_edit;
}

static bool has_text(const mini_list *lines, text expected) {
    mini_value joined;
    size_t length;
    bool is_same;
    must(mini_items_join(mini_list_value(lines), "", 0, 0, &joined));
    is_same = mini_string_data(joined, &length) && length == expected.length &&
              !memcmp(mini_string_data(joined, NULL), expected.bytes, length);
    mini_release(joined);
    return is_same;
}

static void replay(text trace, const char *path, const char *saved_path) {
    enum { EDITS_IN_A_STEP = 16 };
    const text empty = {"", 0};
    buffer document = open_buffer(empty);
    long long edits = 0, steps = 0;
    record next;
    save job;
    for (text rest = trace; read_record(&rest, path, &next);) edits++;
    for (long long done = 0;; done++) {
        if (done == (edits + 1) / 2) {
            start_saving(&job, &document, saved_path);
            set_mark(&document, (mini_list_length(document.lines) + 1) / 2);
        }
        if (!read_record(&trace, path, &next)) break;
        if (!edit(&document, next.offset, next.deleted, next.body))
            fail(path, "an edit is outside the text");
        if ((done + 1) % EDITS_IN_A_STEP == 0 && done + 1 < edits) commit(&document);
    }
    commit(&document);
    pthread_join(job.thread, NULL);
    if (job.error) fail(saved_path ? saved_path : "a temporary file", strerror(job.error));
    if (!has_text(document.lines, next.body)) fail(path, "the result differs from the `end` record");
    printf("%lld edits gave the expected %zu bytes\n", edits, next.body.length);
    printf("another thread saved the %lld bytes that there were half-way\n", job.written);

    while (travel(&document, -1)) steps++;
    if (!has_text(document.lines, empty)) fail(path, "undoing did not reach the empty text");
    while (travel(&document, 1)) continue;
    if (!has_text(document.lines, next.body)) fail(path, "redoing did not reach the final text");
    printf("undid %lld steps to the empty text, and redid them\n", steps);
    printf("the mark is on line %lld\n", (long long)marked_line(&document));
    close_buffer(&document);
}

int main(int argc, char **argv) {
    bool is_replay = (argc == 3 || argc == 4) && !strcmp(argv[1], "--replay");
    if (argc == 2 && (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h"))) {
        fputs(usage, stdout);
    } else if (is_replay || (argc > 1 && argv[1][0] != '-')) {
        text content = read_file(argv[1 + is_replay]);
        if (is_replay) replay(content, argv[2], argv[3]);
        else find_places(content, argv + 2);
        free((char *)content.bytes);
    } else {
        fputs(usage, stderr);
        return EXIT_FAILURE;
    }
    if (fflush(stdout) != 0) fail("cannot write the output", strerror(errno));
    return EXIT_SUCCESS;
}
