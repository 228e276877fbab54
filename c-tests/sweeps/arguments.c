/* The good argument for each role. */
#include "call.h"

#include <stdlib.h>

enum { GARBAGE = 0xA5 };

static void *context_for(const scenario *choice) {
    static manner manners[PLACES] = {{true, false, NEITHER_LIST, 5},
                                     {false, true, NEITHER_LIST, 5},
                                     {true, true, NEITHER_LIST, 5},
                                     {false, false, NEITHER_LIST, 5}};
    return &manners[choice->place];
}

static mini_value sequence_from(form how, mini_list *elements) {
    mini_value items = new_sequence(how, elements, NEITHER_LIST);
    mini_list_release(elements);
    return items;
}

/* The length down to 1. */
static mini_list *countdown(int64_t length) {
    mini_value numbers;
    mini_list *list;
    OK(mini_seq_range(length, 1, -1, 0, &numbers));
    OK(mini_list_from(numbers, &list));
    mini_release(numbers);
    return list;
}

static flavour flavour_passed(const scenario *choice) {
    if (!choice->is_foreign) return choice->flavour;
    return choice->flavour == OF_STRINGS ? OF_INTS : OF_STRINGS;
}

static mini_value value_for(call *made, role use) {
    const scenario *choice = made->choice;
    mini_list *list = made->lists->list;
    int64_t length = length_of(choice->shape);
    mini_value value, indices;
    switch (use) {
    case AS_ITEMS:
    case AS_WHOLE: return new_sequence(choice->form, list, THE_LIST);
    case AS_MORE_ITEMS:
    case AS_TWIN: return new_sequence(choice->form, made->lists->other, THE_OTHER_LIST);
    case AS_PATTERN: return sequence_from(choice->form, new_list(choice->flavour, 2));
    case AS_INDICES: return sequence_from(choice->form, countdown(length));
    case AS_CYCLE: return new_cycle(list, &made->cycle_slot);
    case AS_PAIR: return new_sequence(CHAINED, list, THE_LIST);
    case AS_TUPLE: return new_sequence(TUPLED, list, THE_LIST);
    case AS_STRING: return new_element(OF_STRINGS, 1);
    case AS_OBJECT: return new_element(OF_OBJECTS, 1);
    case AS_PERMUTATION:
        indices = mini_list_value(countdown(length));
        OK(mini_permutation_new(indices, &value));
        mini_release(indices);
        return value;
    default: return new_element(flavour_passed(choice), 2);
    }
}

static int64_t number_for(const call *made, const parameter *slot) {
    const scenario *choice = made->choice;
    stretch part = stretch_of(choice);
    switch (slot->use) {
    case AS_INDEX: return part.index;
    case AS_END: return part.end;
    case AS_SIZE: return length_of(choice->shape) + choice->place;
    case AS_FLAGS: return choice->place % 2;
    case AS_RELATION: return MINI_EQ + choice->place;
    case AS_NUMBER_TYPE: return choice->place % 2 ? MINI_NUMBER_UINT64 : MINI_NUMBER_DOUBLE;
    case AS_WEIGHT: return choice->place == LAST ? 1 : 7 * choice->place;
    case AS_COLUMN: return (choice->place + 1) % MINI_WEIGHT_COLUMNS;
    case AS_LENGTH: return (int64_t)made->length;
    case AS_NUMBER: return part.count + (strcmp(slot->name, "last") ? 1 : 20);
    default: return part.count;
    }
}

/* The middle place gets a finished sorter, and the others get one at some earlier step. */
static mini_sorter *new_sorter(const scenario *choice) {
    int64_t count = length_of(choice->shape) % 50, a, b;
    int64_t steps = choice->place == MIDDLE ? INT64_MAX : (choice->place - 1) * count;
    mini_sorter *sorter;
    OK(mini_sorter_new(count, &sorter));
    for (int64_t i = 0; i < steps && mini_sorter_next(sorter, i % 3 == 0, &a, &b) == MINI_OK;) i++;
    return sorter;
}

static void *handle_for(call *made, role use) {
    mini_value items;
    switch (use) {
    case AS_RECEIVER: return made->lists->list;
    case AS_OTHER_LIST: return made->lists->other;
    case AS_READ_LIST: return made->lists->older ? made->lists->older : made->lists->other;
    case AS_OTHER_NODE: return made->lists->other_node;
    case AS_NODE: return made->lists->node;
    case AS_SLICE: return made->lists->slice;
    case AS_PERMUTATIONS: return made->lists->permutations;
    case AS_SORTER: return made->sorter = new_sorter(made->choice);
    case AS_RNG: OK(mini_rng_new(7, &made->rng)); return made->rng;
    default:
        items = value_for(made, AS_ITEMS);
        OK(mini_cursor_new(items, &made->cursor));
        mini_release(items);
        /* The last place gets the step that finds the end. */
        for (int64_t left = length_of(SHORT) * made->choice->place / PAST_LAST; left; left--)
            mini_cursor_next(made->cursor, NULL);
        return made->cursor;
    }
}

static mini_ordering ordering_for(const scenario *choice) {
    mini_ordering ordering = {NULL, NULL, context_for(choice), choice->place == LAST};
    if (choice->place == MIDDLE || choice->place == LAST)
        ordering.compare = (mini_compare_fn)callback_for(AS_COMPARE_FN);
    if (choice->place == FRONT || choice->place == LAST)
        ordering.key = (mini_map_fn)callback_for(AS_MAP_FN);
    return ordering;
}

/* Fills an input's block, and returns what keeps the values in it alive. */
static mini_value fill(call *made, role use, void *block, size_t size) {
    mini_value *values = block, keeper = mini_nil();
    switch (use) {
    case AS_VALUES:
        keeper = mini_list_value(new_list(flavour_passed(made->choice), (int64_t)made->length));
        MINI_FOREACH(item, mini_as_list(keeper)) *values++ = item;
        break;
    case AS_SOURCES:
        values[0] = value_for(made, AS_ITEMS);
        values[1] = value_for(made, AS_MORE_ITEMS);
        OK(mini_tuple_new(values, 2, &keeper));
        mini_release_many(values, 2);
        break;
    case AS_START: return *values = value_for(made, AS_ELEMENT);
    case AS_ORDERING: *(mini_ordering *)block = ordering_for(made->choice); break;
    case AS_WEIGHTS:
        for (size_t i = 0; i < made->length; i++) ((int64_t *)block)[i] = (int64_t)i % 5;
        break;
    case AS_LENGTHS:
        for (size_t i = 0; i < made->length; i++) ((size_t *)block)[i] = 2;
        break;
    default:
        for (size_t i = 0; i < size; i++) ((unsigned char *)block)[i] = (unsigned char)(i % 61 + 1);
    }
    return keeper;
}

/* Blocks are on the heap and have no room to spare, so that Valgrind sees any stray access. */
static void *block_for(call *made, int position) {
    const export_info *export = made->choice->export;
    const parameter *slot = &export->parameters[position];
    size_t size = slot->item_size * (is_array(slot->use) ? made->length : 1);
    void *block;
    if (slot->use == AS_PLAINS && takes(export, AS_LENGTHS)) size *= 2;
    block = made->blocks[position] = malloc(size ? size : 1);
    made->block_sizes[position] = size;
    if (is_output(slot->use))
        memset(block, GARBAGE, size);
    else
        made->values[position] = fill(made, slot->use, block, size);
    return block;
}

static size_t array_length(const scenario *choice) {
    const export_info *export = choice->export;
    if (counts_columns(export)) return MINI_WEIGHT_COLUMNS - (size_t)choice->place;
    if (takes(export, AS_SOURCES) || takes(export, AS_ITEMS)) return 2;
    if (takes(export, AS_INDEX) && (!export->writes || takes(export, AS_WEIGHTS)))
        return (size_t)stretch_of(choice).count;
    return (size_t)length_of(choice->shape) + 3;
}

void call_prepare(call *made, const scenario *choice, fixture *lists) {
    *made = (call){.choice = choice, .lists = lists, .length = array_length(choice)};
    for (int i = 0; i < choice->export->count; i++) {
        const parameter *slot = &choice->export->parameters[i];
        argument *given = &made->arguments[i];
        role use = slot->use;
        /* Without a generator of its own, a call could not be repeated. */
        if (choice->is_bare && slot->is_optional && use != AS_RNG) continue;
        if (is_handle(use)) given->pointer = handle_for(made, use);
        else if (is_value(use)) given->value = made->values[i] = value_for(made, use);
        else if (is_function(use)) given->function = callback_for(use);
        else if (is_input_memory(use) || is_output(use)) given->pointer = block_for(made, i);
        else if (use == AS_CLASS) given->pointer = (void *)&numbered_class;
        else if (use == AS_DIRECT) given->pointer = (void *)&direct_host;
        else if (use == AS_CONTEXT) given->pointer = context_for(choice);
        else if (use == AS_REAL) given->real = i == 1 ? 9.5 : 0.5;
        else given->number = number_for(made, slot);
    }
}

void call_drop_inputs(call *made, void (*release)(mini_value)) {
    mini_cursor_release(made->cursor);
    mini_rng_release(made->rng);
    mini_sorter_release(made->sorter);
    made->sorter = NULL;
    made->cursor = NULL;
    made->rng = NULL;
    for (int i = 0; i < made->choice->export->count; i++) {
        role use = made->choice->export->parameters[i].use;
        if (is_output(use)) continue;
        if (use == AS_CYCLE) collect(made->values[i]);
        else release(made->values[i]);
        made->values[i] = mini_nil();
        if (made->blocks[i]) memset(made->blocks[i], GARBAGE, made->block_sizes[i]);
        free(made->blocks[i]);
        made->blocks[i] = NULL;
    }
}
