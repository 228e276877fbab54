/* An editor's buffer: a list of lines, each of which weighs its bytes and its UTF-16 units.
 *
 * The text is UTF-8. As in the Language Server Protocol, a line ends after "\n", "\r\n" or "\r". The
 * last line has no end, and may be empty. A file's byte-order mark is not part of its text.
 *
 * A trace is a run of edits, each "OFFSET DELETED LENGTH\n", then LENGTH bytes to insert and "\n".
 * It closes with "end LENGTH\n" and the expected text. `replay_trace.py --convert` writes one.
 */
#include <errno.h>
#include <minilist.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static const char usage[] =
    "usage: editor FILE [BYTE | uUNIT | LINE:CHARACTER]...\n"
    "       editor --replay TRACE [SAVED]\n"
    "Converts between byte offsets, UTF-16 offsets such as u12, and a language server's positions,\n"
    "which all count from 0. Or replays TRACE, and saves its middle version.\n";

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

/* ---- Places ---- */

typedef enum { BYTES, UNITS, COLUMNS } column;

typedef struct {
    int64_t line;            /* its index in the list, so from 1 */
    int64_t within[COLUMNS]; /* how far into that line */
} place;

static const char outside[] = "it is outside the text";

static int64_t start_of(const mini_list *lines, column by, int64_t line) {
    int64_t offset;
    must(mini_list_offset_in(lines, by, line, &offset));
    return offset;
}

static int64_t size_of(const mini_list *lines, column by) { return start_of(lines, by, 0); }

/* Lent until the lines change. */
static text line_at(const mini_list *lines, int64_t line) {
    mini_value string;
    text found;
    must(mini_list_peek(lines, line, &string));
    found.bytes = mini_string_data(string, &found.length);
    return found;
}

/* Walks along a line of valid UTF-8 by whole characters, until it has gone `distance` or the line ends. */
static void walk(text line, column by, int64_t distance, int64_t gone[COLUMNS]) {
    gone[BYTES] = gone[UNITS] = 0;
    while (gone[by] < distance && gone[BYTES] < (int64_t)line.length) {
        unsigned char first = (unsigned char)line.bytes[gone[BYTES]];
        gone[BYTES] += first < 0x80 ? 1 : first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
        gone[UNITS] += first < 0xF0 ? 1 : 2;
    }
}

/* Finds the place at an offset. Like the other functions that can refuse, it returns NULL or else why. */
static const char *place_at(const mini_list *lines, column by, int64_t offset, place *found) {
    int64_t distance;
    if (mini_list_seek_in(lines, by, offset, &found->line, &distance) != MINI_OK) return outside;
    /* The end of the text is the end of the last line, and not the start of another. */
    if (found->line > mini_list_length(lines)) distance = offset - start_of(lines, by, --found->line);
    walk(line_at(lines, found->line), by, distance, found->within);
    return found->within[by] == distance ? NULL : "it is inside a character";
}

/* How many bytes come before the line's end. */
static size_t visible_length(text line) {
    while (line.length && memchr("\r\n", line.bytes[line.length - 1], 2)) line.length--;
    return line.length;
}

/* Finds a language server's position. By its rule, a character past the line's end means that end. */
static const char *place_in_line(const mini_list *lines, int64_t number, int64_t character,
                                 place *found) {
    text line;
    if (number < 0 || number >= mini_list_length(lines) || character < 0) return outside;
    line = line_at(lines, found->line = number + 1);
    line.length = visible_length(line);
    walk(line, UNITS, character, found->within);
    return found->within[UNITS] <= character ? NULL : "it is inside a character";
}

/* ---- The buffer ---- */

typedef struct {
    mini_list *lines;
    mini_node *mark;    /* a lasting node */
    mini_list *history; /* a snapshot for each step */
    int64_t step;       /* the index in the history of the present version */
} buffer;

static void set_mark(buffer *document, int64_t line) {
    mini_node_release(document->mark);
    must(mini_list_node(document->lines, line, &document->mark));
    must(mini_node_make_lasting(document->mark));
}

/* If the marked line has gone, this is the line that followed it, or else the last. */
static int64_t marked_line(const buffer *document) {
    int64_t line;
    mini_node *follower = NULL;
    if (!mini_node_is_attached(document->mark)) {
        mini_status status = mini_node_next(document->mark, &follower);
        if (status == MINI_NONE) return mini_list_length(document->lines);
        must(status);
    }
    must(mini_node_index(follower ? follower : document->mark, &line));
    mini_node_release(follower);
    return line;
}

static bool is_utf8(text whole) {
    mini_value string;
    mini_status status;
    int64_t characters;
    must(mini_string_new(whole.bytes, whole.length, &string));
    status = mini_items_count(string, &characters);
    mini_release(string);
    return status == MINI_OK;
}

/* Puts the lines of some text in place of one line, whose node stays with the last of them. What
 * follows the text's last line end is a line only at the end of the document. */
static void rewrite_line(mini_list *lines, int64_t line, text rest) {
    const bool is_at_end = line == mini_list_length(lines);
    for (bool is_last = false; !is_last; line++) {
        text piece = {rest.bytes, 0};
        int64_t weights[COLUMNS];
        mini_value string;
        bool has_end = false;
        while (!has_end && piece.length < rest.length) {
            char byte = rest.bytes[piece.length++];
            has_end = byte == '\n' || (byte == '\r' && (piece.length == rest.length ||
                                                        rest.bytes[piece.length] != '\n'));
        }
        rest.bytes += piece.length, rest.length -= piece.length;
        is_last = is_at_end ? !has_end : rest.length == 0;
        walk(piece, BYTES, INT64_MAX, weights);
        must(mini_string_new(piece.bytes, piece.length, &string));
        must(is_last ? mini_list_set(lines, line, string, NULL)
                     : mini_list_insert_with_weights(lines, line, string, weights, COLUMNS, NULL));
        for (column by = BYTES; is_last && by < COLUMNS; by++)
            must(mini_list_set_weights_in(lines, by, line, &weights[by], 1));
        mini_release(string);
    }
}

/* Replaces `deleted` bytes at `offset`. */
static const char *edit(mini_list *lines, int64_t offset, int64_t deleted, text inserted) {
    place from, to;
    text head, tail;
    size_t length;
    char *joined;
    const char *problem = place_at(lines, BYTES, offset, &from);
    if (!problem && (deleted < 0 || deleted > size_of(lines, BYTES) - offset)) problem = outside;
    if (!problem) problem = place_at(lines, BYTES, offset + deleted, &to);
    if (!problem && !is_utf8(inserted)) problem = "its text is not UTF-8";
    if (problem) return problem;
    head = (text){line_at(lines, from.line).bytes, (size_t)from.within[BYTES]};
    tail = line_at(lines, to.line);
    tail.bytes += to.within[BYTES], tail.length -= (size_t)to.within[BYTES];
    /* A "\n" that arrives just after a "\r" becomes part of that line's end. */
    if (from.line > 1 && !head.length && *(inserted.length ? inserted : tail).bytes == '\n') {
        text above = line_at(lines, from.line - 1);
        if (above.bytes[above.length - 1] == '\r') head = above, from.line--;
    }
    length = head.length + inserted.length + tail.length;
    if (!(joined = malloc(length + 1))) fail("an edit", strerror(ENOMEM));
    memcpy(joined, head.bytes, head.length);
    memcpy(joined + head.length, inserted.bytes, inserted.length);
    memcpy(joined + head.length + inserted.length, tail.bytes, tail.length);
    must(mini_list_splice(lines, from.line, to.line - from.line, NULL, NULL));
    rewrite_line(lines, from.line, (text){joined, length});
    free(joined);
    return NULL;
}

/* Makes the text as it is now a step of the history, in place of any that could be redone. */
static void commit(buffer *document) {
    mini_list *version;
    mini_value step;
    must(mini_list_snapshot(document->lines, &version));
    step = mini_list_value(version);
    must(mini_list_replace_values(document->history, document->step + 1,
                                  mini_list_length(document->history) - document->step, &step, 1));
    document->step++;
    mini_release(step);
}

/* Undoes a step with -1, and redoes one with 1. Returns false if there is none. */
static bool travel(buffer *document, int direction) {
    int64_t to = document->step + direction;
    mini_value version;
    if (to < 1 || mini_list_peek(document->history, to, &version) != MINI_OK) return false;
    must(mini_list_revert(document->lines, mini_as_list(version)));
    document->step = to;
    return true;
}

static buffer open_buffer(text content) {
    buffer document = {NULL, NULL, NULL, 0};
    must(mini_list_repeat(mini_nil(), 1, &document.lines));
    must(mini_list_new(&document.history));
    rewrite_line(document.lines, 1, content);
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

static const char *parse_place(const mini_list *lines, const char *next, place *found) {
    const column by = *next == 'u' ? UNITS : BYTES;
    int64_t line, number;
    const bool has_line = by == BYTES && read_number(&next, ':', &line);
    if (by == UNITS) next++;
    if (!read_number(&next, '\0', &number)) return "it is neither an offset nor a LINE:CHARACTER";
    return has_line ? place_in_line(lines, line, number, found) : place_at(lines, by, number, found);
}

static void find_places(text content, const char *path, char **wanted) {
    buffer document;
    if (!strncmp(content.bytes, "\xEF\xBB\xBF", 3)) content.bytes += 3, content.length -= 3;
    if (!is_utf8(content)) fail(path, mini_last_error());
    document = open_buffer(content);
    printf("lines: %lld, bytes: %lld, UTF-16 units: %lld\n",
           (long long)mini_list_length(document.lines), (long long)size_of(document.lines, BYTES),
           (long long)size_of(document.lines, UNITS));
    for (; *wanted; wanted++) {
        place at;
        const char *problem = parse_place(document.lines, *wanted, &at);
        if (problem) fail(*wanted, problem);
        if ((size_t)at.within[BYTES] > visible_length(line_at(document.lines, at.line)))
            fail(*wanted, "it is inside a line's end");
        printf("byte %lld is unit %lld, at %lld:%lld\n",
               (long long)(start_of(document.lines, BYTES, at.line) + at.within[BYTES]),
               (long long)(start_of(document.lines, UNITS, at.line) + at.within[UNITS]),
               (long long)at.line - 1, (long long)at.within[UNITS]);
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
    int64_t length = 0;
    if (next == stop) fail(path, "it has no `end` record");
    if (!is_edit) next += 4;
    if ((is_edit && !(read_number(&next, ' ', &found->offset) &&
                      read_number(&next, ' ', &found->deleted))) ||
        !read_number(&next, '\n', &length) || length < 0)
        fail(path, "it is not a trace, or its line ends or spaces have been changed; "
                   "make one with `replay_trace.py --convert`");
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
    const char *problem;
    record next;
    save job;
    for (text rest = trace; read_record(&rest, path, &next);) edits++;
    for (long long done = 0;; done++) {
        if (done == (edits + 1) / 2) {
            start_saving(&job, &document, saved_path);
            set_mark(&document, (mini_list_length(document.lines) + 1) / 2);
        }
        if (!read_record(&trace, path, &next)) break;
        if ((problem = edit(document.lines, next.offset, next.deleted, next.body))) {
            fprintf(stderr, "editor: %s: edit %lld: %s\n", path, done + 1, problem);
            exit(EXIT_FAILURE);
        }
        if ((done + 1) % EDITS_IN_A_STEP == 0 && done + 1 < edits) commit(&document);
    }
    commit(&document);
    pthread_join(job.thread, NULL);
    if (job.error) fail(saved_path ? saved_path : "a temporary file", strerror(job.error));
    if (!has_text(document.lines, next.body)) fail(path, "the result differs from the `end` record");
    printf("%lld edits gave the expected %zu bytes\n", edits, next.body.length);
    printf("another thread saved the %lld bytes that there were half-way\n", job.written);
    printf("the mark is on line %lld\n", (long long)marked_line(&document) - 1);

    while (travel(&document, -1)) steps++;
    if (!has_text(document.lines, empty)) fail(path, "undoing did not reach the empty text");
    while (travel(&document, 1)) continue;
    if (!has_text(document.lines, next.body)) fail(path, "redoing did not reach the final text");
    printf("undid %lld steps to the empty text, and redid them\n", steps);
    close_buffer(&document);
}

int main(int argc, char **argv) {
    bool is_replay = (argc == 3 || argc == 4) && !strcmp(argv[1], "--replay");
    if (argc == 2 && (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h"))) {
        fputs(usage, stdout);
    } else if (is_replay || (argc > 1 && argv[1][0] != '-')) {
        text content = read_file(argv[1 + is_replay]);
        if (is_replay) replay(content, argv[2], argv[3]);
        else find_places(content, argv[1], argv + 2);
        free((char *)content.bytes);
    } else {
        fputs(usage, stderr);
        return EXIT_FAILURE;
    }
    if (fflush(stdout) != 0) fail("cannot write the output", strerror(errno));
    return EXIT_SUCCESS;
}
