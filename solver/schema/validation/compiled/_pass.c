/* The compiled pass of streaming validation (the paper's Algorithm 1), on the expat that Python already has.
 *
 * It knows no rule of any schema language. It puts questions to an oracle in Python, such as "where does this child
 * lead from this state?", and keeps the answers in a hash table (memoization). The oracle sees nothing but the
 * question, so a kept answer is the one that it would give again. oracle.py describes the questions.
 *
 * The pass says "valid", or else it hands the document back, and Python validates it from the root on. It does so at
 * any fault, at anything that the oracle does not vouch for, and when memory runs out.
 *
 * It is fed a document in UTF-8 from the root's start tag on. With no DOCTYPE, expat refuses all entities but the five
 * predefined ones, and it gives no attribute a default.
 */
#define PY_SSIZE_T_CLEAN
#define Py_LIMITED_API 0x030B0000
#include <Python.h>

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* ---- expat ---------------------------------------------------------------------------------------------------- */

typedef struct XML_ParserStruct *Parser;
typedef void (*TextHandler)(void *, const char *, int);
typedef void (*StartHandler)(void *, const char *, const char **);
typedef void (*EndHandler)(void *, const char *);
typedef void (*PrefixHandler)(void *, const char *, const char *);
typedef void (*Unused)(void);

/* The start of the table that pyexpat exports. Python's header for it needs expat.h, which many systems lack.
 * Entries are only ever added at the end, and `magic` names the layout. */
typedef struct {
    const char *magic;
    int size, major, minor, micro;
    Unused about_errors[4];
    int (*Parse)(Parser, const char *, int, int);
    Parser (*ParserCreate)(const char *encoding, const void *allocator, const char *separator);
    void (*ParserFree)(Parser);
    void (*SetCharacterDataHandler)(Parser, TextHandler);
    Unused SetCommentHandler;
    void (*SetDefaultHandlerExpand)(Parser, TextHandler);
    void (*SetElementHandler)(Parser, StartHandler, EndHandler);
    void (*SetNamespaceDeclHandler)(Parser, PrefixHandler, EndHandler);
    Unused SetProcessingInstructionHandler, SetUnknownEncodingHandler;
    void (*SetUserData)(Parser, void *);
} Expat;

static const Expat *expat;
static const char EXPAT_MAGIC[] = "pyexpat.expat_CAPI 1.1";
enum { EXPAT_OK = 1 };

/* ---- Growing arrays ------------------------------------------------------------------------------------------- */

typedef struct {
    char *bytes;
    size_t size, room;
} Buffer;

static bool reserve(Buffer *buffer, size_t size) {
    if (size <= buffer->room) return true;
    char *larger = size < SIZE_MAX / 2 ? realloc(buffer->bytes, 2 * size) : NULL;
    if (!larger) return false;
    buffer->bytes = larger;
    buffer->room = 2 * size;
    return true;
}

static inline bool append(Buffer *buffer, const void *bytes, size_t size) {
    if (!reserve(buffer, buffer->size + size)) return false;
    if (size) memcpy(buffer->bytes + buffer->size, bytes, size);
    buffer->size += size;
    return true;
}

/* With its final NUL, which no XML text can hold, and which therefore tells strings apart. */
static inline bool append_string(Buffer *buffer, const char *string) {
    return append(buffer, string, strlen(string) + 1);
}

/* An item of a buffer that serves as an array. It grows as needed, and new items are zero. NULL if it cannot. */
static inline void *item_at(Buffer *array, size_t index, size_t item_size) {
    size_t needed = (index + 1) * item_size;
    if (needed > array->size) {
        if (!reserve(array, needed)) return NULL;
        memset(array->bytes + array->size, 0, needed - array->size);
        array->size = needed;
    }
    return array->bytes + index * item_size;
}

static void free_buffer(Buffer *buffer) {
    free(buffer->bytes);
    *buffer = (Buffer){0};
}

/* ---- Hash tables from bytes to bytes, with chaining. An entry never moves. ------------------------------------ */

typedef struct Entry {
    struct Entry *next;
    uint32_t hash, key_size, value_size;
    int32_t value[]; /* the key follows the value */
} Entry;

typedef struct {
    Entry **buckets;
    size_t capacity, count; /* the capacity is 0 or a power of two */
} Table;

static uint64_t hash_seed; /* differs from run to run, as Python's does, so that no document can aim for one bucket */

static inline uint64_t mixed(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ (hash >> 32);
}

static inline uint32_t hash_of(const char *bytes, size_t size) {
    uint64_t hash = hash_seed + size, word = 0;
    if (size < sizeof word) {
        for (size_t at = 0; at < size; at++) word = word << 8 | (unsigned char)bytes[at];
    } else {
        for (size_t at = 0; at + sizeof word < size; at += sizeof word) {
            memcpy(&word, bytes + at, sizeof word);
            hash = mixed(hash, word);
        }
        memcpy(&word, bytes + size - sizeof word, sizeof word); /* the last word may overlap the one before */
    }
    return (uint32_t)mixed(mixed(hash, word), hash_seed);
}

static inline Entry *find(const Table *table, const char *key, size_t size) {
    if (!table->capacity) return NULL;
    uint32_t hash = hash_of(key, size);
    for (Entry *entry = table->buckets[hash & (table->capacity - 1)]; entry; entry = entry->next) {
        const char *own_key = (const char *)entry->value + entry->value_size;
        if (entry->hash == hash && entry->key_size == size && !memcmp(own_key, key, size)) return entry;
    }
    return NULL;
}

static void link_entry(Table *table, Entry *entry) {
    Entry **bucket = &table->buckets[entry->hash & (table->capacity - 1)];
    entry->next = *bucket;
    *bucket = entry;
    table->count++;
}

static bool grow(Table *table) {
    size_t capacity = table->capacity ? 4 * table->capacity : 16;
    Table larger = {calloc(capacity, sizeof(Entry *)), capacity, 0};
    if (!larger.buckets) return false;
    for (size_t index = 0; index < table->capacity; index++) {
        for (Entry *entry = table->buckets[index], *next; entry; entry = next) {
            next = entry->next;
            link_entry(&larger, entry);
        }
    }
    free(table->buckets);
    *table = larger;
    return true;
}

/* For a key that the table lacks. NULL if there is no room. */
static Entry *insert(Table *table, const char *key, size_t key_size, const void *value, size_t value_size) {
    if (key_size > INT32_MAX / 2 || value_size > INT32_MAX / 2) return NULL;
    if (table->count == table->capacity && !grow(table)) return NULL;
    Entry *entry = malloc(sizeof(Entry) + value_size + key_size);
    if (!entry) return NULL;
    entry->hash = hash_of(key, key_size);
    entry->key_size = (uint32_t)key_size;
    entry->value_size = (uint32_t)value_size;
    memcpy(entry->value, value, value_size);
    memcpy((char *)entry->value + value_size, key, key_size);
    link_entry(table, entry);
    return entry;
}

static void free_table(Table *table) {
    for (size_t index = 0; index < table->capacity; index++) {
        for (Entry *entry = table->buckets[index], *next; entry; entry = next) {
            next = entry->next;
            free(entry);
        }
    }
    free(table->buckets);
    *table = (Table){0};
}

/* ---- What the oracle is asked, and what it answers. The module exports these numbers. ------------------------- */

enum { ASK_CHILD, ASK_TAG, ASK_END, ASK_PREFIX, ASK_VALUE };
enum { TEXT_ANY, TEXT_BLANK, TEXT_NONE, TEXT_VALUE };
enum { STEP_CHECK, STEP_IDS, STEP_IDREFS, STEP_FIELD, STEP_KEY, STEP_UNIQUE, STEP_KEYREF, STEP_CLOSE };
enum { FROM_TEXT = -1, FROM_DEFAULT = -2 }; /* any other source of a value is the number of an attribute */
enum { ANY_NUMBER = -1 };                   /* of children */
enum { PRIVATE = -1 };                      /* a state with real counters, which only the oracle has */

/* The strings that it is about follow it. */
typedef struct {
    int32_t kind, first, second, third;
} Question;

typedef struct {
    int32_t kind;
    int32_t target; /* the check to make, the field to fill, or the table of keys */
    int32_t source; /* of the value to check; for a row, its first field */
    int32_t fields; /* how many a row has */
} Step;

/* What a start tag calls for. */
typedef struct {
    int32_t state, context, text, most_children;
    int32_t steps_at_start, steps_at_end;
    Step steps[];
} Plan;

static const Plan NO_PLAN = {.text = TEXT_ANY, .most_children = ANY_NUMBER};

/* A state of the deterministic automata that accept valid texts. A check is named by the state that it starts in.
 * State 0 stands for every transition that is not known, and never leads on. */
typedef struct {
    uint16_t after[256];
    uint8_t primitive; /* not 0 if it accepts: the primitive type of the value, which is the text as it stands */
} TextState;

/* ---- The state of the pass ------------------------------------------------------------------------------------ */

typedef struct {
    int32_t state;
    int32_t scope; /* the prefixes that are bound */
    int32_t room;  /* for further children */
    const Plan *plan;
} OpenElement;

/* Two values are equal just if both parts are. */
typedef struct {
    uint8_t primitive;
    const char *bytes;
    size_t size;
} Value;

/* The values of one key, or the IDs. An entry says whether its value was defined, or so far only referred to. */
typedef struct {
    Table table;
    size_t undefined;
} Keys;

typedef struct {
    PyObject_HEAD
    /* These serve one document after another. */
    Table answers;      /* never dropped, since open elements point into it */
    Table values;       /* dropped when full */
    Table passing;      /* the latest answer that is not to be kept */
    Buffer text_states; /* of TextState */
    Buffer question;
    char separator[2];  /* between a namespace and a local name; empty if names are not expanded */
    bool reads_tags;    /* false if only the counts of children matter */
    size_t most_depth;
    /* These are of one document. */
    Parser parser;
    PyObject *oracle;   /* borrowed, and only while a document is read */
    bool is_handed_back;
    int32_t methods;    /* a bit for each that has judged an element's children */
    int32_t scope;      /* for the next start tag */
    int32_t text_mode;
    size_t depth;
    Buffer elements;    /* of OpenElement, by depth. The first is the document */
    Buffer text;
    Value value;        /* of the latest check */
    Keys ids;
    Buffer keys;        /* of Keys */
    Buffer fields;      /* of Buffer, each empty until it has a value */
    Buffer row;
} Pass;

enum { MOST_VALUES = 50000 };
static const char XSI[] = "http://www.w3.org/2001/XMLSchema-instance";

static inline OpenElement *innermost(const Pass *pass) {
    return (OpenElement *)pass->elements.bytes + pass->depth;
}

/* ---- Questions ------------------------------------------------------------------------------------------------ */

static inline bool begin_question(Pass *pass, Question question) {
    pass->question.size = 0;
    return append(&pass->question, &question, sizeof question);
}

/* The oracle gives the answer, and whether it may be kept. It raises an exception to have the document handed back. */
static const Entry *ask_the_oracle(Pass *pass, Table *table) {
    const Buffer *asked = &pass->question;
    Question question;
    memcpy(&question, asked->bytes, sizeof question);
    /* The oracle has a private state for each depth. An answer that is kept is about none, and so fits every depth. */
    if (question.kind == ASK_CHILD || question.kind == ASK_END) question.second = (int32_t)pass->depth;
    PyObject *reply = PyObject_CallFunction(
        pass->oracle, "iiiis#", question.kind, question.first, question.second, question.third,
        asked->bytes + sizeof question, (Py_ssize_t)(asked->size - sizeof question));
    const Entry *entry = NULL;
    const char *answer;
    Py_ssize_t size;
    int may_be_kept;
    if (reply && PyArg_ParseTuple(reply, "y#p", &answer, &size, &may_be_kept)) {
        /* A plan is always kept, since its element points to it. */
        if (!may_be_kept && question.kind != ASK_TAG) free_table(table = &pass->passing);
        entry = insert(table, asked->bytes, asked->size, answer, (size_t)size);
    }
    Py_XDECREF(reply);
    return entry;
}

/* To the question that has been put together. NULL hands the document back. */
static inline const Entry *answer_in(Pass *pass, Table *table) {
    const Entry *known = find(table, pass->question.bytes, pass->question.size);
    return known ? known : ask_the_oracle(pass, table);
}

static inline bool begin_question_of_state(Pass *pass, int32_t kind) {
    return begin_question(pass, (Question){kind, innermost(pass)->state, 0, 0});
}

/* ---- Values --------------------------------------------------------------------------------------------------- */

static inline uint8_t primitive_by_automaton(const Pass *pass, size_t state, const char *text, size_t size) {
    const TextState *states = (const TextState *)pass->text_states.bytes;
    if (state >= pass->text_states.size / sizeof(TextState)) return 0;
    for (size_t at = 0; at < size && state; at++) state = states[state].after[(unsigned char)text[at]];
    return states[state].primitive;
}

/* Whether the text is valid. If so, `pass->value` is its value until the next check. */
static bool check_value(Pass *pass, int32_t check, const char *text, size_t size) {
    uint8_t primitive = primitive_by_automaton(pass, (size_t)check, text, size);
    if (primitive) {
        pass->value = (Value){primitive, text, size};
        return true;
    }
    if (pass->values.count >= MOST_VALUES) free_table(&pass->values);
    if (!begin_question(pass, (Question){ASK_VALUE, check, innermost(pass)->scope, 0})) return false;
    const Entry *answer = append(&pass->question, text, size) ? answer_in(pass, &pass->values) : NULL;
    if (!answer) return false;
    const char *bytes = (const char *)answer->value;
    pass->value = (Value){(uint8_t)bytes[0], bytes + 1, answer->value_size - 1};
    return true;
}

static inline bool is_space(char character) {
    return character == ' ' || character == '\n' || character == '\t' || character == '\r';
}

/* ---- Keys and IDs --------------------------------------------------------------------------------------------- */

/* False if the value is defined a second time. */
static bool note_key(Keys *keys, const char *value, size_t size, int32_t is_definition) {
    Entry *known = find(&keys->table, value, size);
    if (!known) {
        keys->undefined += !is_definition;
        return insert(&keys->table, value, size, &is_definition, sizeof is_definition) != NULL;
    }
    if (!is_definition) return true;
    if (known->value[0]) return false;
    known->value[0] = true;
    keys->undefined--;
    return true;
}

/* False if a reference is left with no target. */
static bool close_keys(Keys *keys) {
    bool is_resolved = keys->undefined == 0;
    free_table(&keys->table);
    keys->undefined = 0;
    return is_resolved;
}

/* Each name in the latest value. */
static bool note_ids(Pass *pass, bool is_definition) {
    const char *text = pass->value.bytes;
    for (size_t start = 0, end = 0; end <= pass->value.size; end++) {
        if (end < pass->value.size && !is_space(text[end])) continue;
        if (end > start && !note_key(&pass->ids, text + start, end - start, is_definition)) return false;
        start = end + 1;
    }
    return true;
}

/* With the latest value. False if the field has one already. */
static bool fill_field(Pass *pass, int32_t number) {
    Buffer *field = item_at(&pass->fields, (size_t)number, sizeof(Buffer));
    return field && !field->size && append(field, &pass->value.primitive, 1) &&
           append(field, pass->value.bytes, pass->value.size) && append(field, "", 1);
}

/* A row is an element that a selector has picked. Its fields are emptied for the next one. */
static bool note_row(Pass *pass, const Step *step) {
    bool is_whole = true;
    pass->row.size = 0;
    for (int32_t number = step->source; number < step->source + step->fields; number++) {
        Buffer *field = item_at(&pass->fields, (size_t)number, sizeof(Buffer));
        if (!field || !append(&pass->row, field->bytes, field->size)) return false;
        is_whole = is_whole && field->size;
        field->size = 0;
    }
    if (!is_whole) return step->kind != STEP_KEY;
    Keys *keys = item_at(&pass->keys, (size_t)step->target, sizeof(Keys));
    return keys && note_key(keys, pass->row.bytes, pass->row.size, step->kind != STEP_KEYREF);
}

/* ---- Plans ---------------------------------------------------------------------------------------------------- */

static bool take_step(Pass *pass, const Step *step, const char **attributes) {
    switch (step->kind) {
    case STEP_CHECK: {
        if (step->source == FROM_TEXT) return check_value(pass, step->target, pass->text.bytes, pass->text.size);
        const char *text = step->source == FROM_DEFAULT ? "" : attributes[2 * step->source + 1];
        return check_value(pass, step->target, text, strlen(text));
    }
    case STEP_IDS:
    case STEP_IDREFS:
        return note_ids(pass, step->kind == STEP_IDS);
    case STEP_FIELD:
        return fill_field(pass, step->target);
    case STEP_KEY:
    case STEP_UNIQUE:
    case STEP_KEYREF:
        return note_row(pass, step);
    case STEP_CLOSE: {
        Keys *keys = item_at(&pass->keys, (size_t)step->target, sizeof(Keys));
        return keys && close_keys(keys);
    }
    default:
        return false;
    }
}

static inline bool take_steps(Pass *pass, const Step *steps, int32_t count, const char **attributes) {
    for (int32_t index = 0; index < count; index++) {
        if (!take_step(pass, &steps[index], attributes)) return false;
    }
    return true;
}

/* It depends on the names of the attributes, and on the values of those like xsi:type. The others are left empty. */
static inline const Plan *plan_for(Pass *pass, int32_t declared, const char **attributes) {
    if (!begin_question(pass, (Question){ASK_TAG, declared, innermost(pass)->plan->context, pass->scope})) return NULL;
    for (const char **pair = attributes; *pair; pair += 2) {
        bool is_of_xsi = pair[0][0] == XSI[0] && !strncmp(pair[0], XSI, sizeof XSI - 1);
        if (!append_string(&pass->question, pair[0])) return NULL;
        if (!append_string(&pass->question, is_of_xsi ? pair[1] : "")) return NULL;
    }
    const Entry *answer = answer_in(pass, &pass->answers);
    return answer ? (const Plan *)answer->value : NULL;
}

/* ---- Text ----------------------------------------------------------------------------------------------------- */

static void on_text_of_a_value(void *data, const char *text, int size) {
    Pass *pass = data;
    if (!pass->is_handed_back && !append(&pass->text, text, (size_t)size)) pass->is_handed_back = true;
}

/* It gets the document as it is written. So it refuses a space by number and a CDATA section, as a DTD does. */
static void on_markup_between_children(void *data, const char *markup, int size) {
    Pass *pass = data;
    bool is_comment_or_instruction = size > 2 && markup[0] == '<' && (markup[1] == '?' || markup[2] == '-');
    for (int at = 0; at < size && !is_comment_or_instruction; at++) {
        if (!is_space(markup[at])) pass->is_handed_back = true;
    }
}

static void on_markup_in_an_empty_element(void *data, const char *Py_UNUSED(markup), int Py_UNUSED(size)) {
    ((Pass *)data)->is_handed_back = true;
}

/* expat gives its default handler whatever no other handler takes. */
static inline void set_text_mode(Pass *pass, int32_t mode) {
    static const TextHandler ON_MARKUP[TEXT_VALUE + 1] = {
        [TEXT_BLANK] = on_markup_between_children,
        [TEXT_NONE] = on_markup_in_an_empty_element,
    };
    if (mode == pass->text_mode) return;
    pass->text_mode = mode;
    expat->SetCharacterDataHandler(pass->parser, mode == TEXT_VALUE ? on_text_of_a_value : NULL);
    expat->SetDefaultHandlerExpand(pass->parser, ON_MARKUP[mode]);
}

/* ---- Tags ----------------------------------------------------------------------------------------------------- */

static inline bool open_element(Pass *pass, const char *name, const char **attributes) {
    if (pass->text_mode == TEXT_VALUE || pass->depth >= pass->most_depth) return false;
    if (innermost(pass)->room != ANY_NUMBER && innermost(pass)->room-- == 0) return false;
    if (!begin_question_of_state(pass, ASK_CHILD) || !append_string(&pass->question, name)) return false;
    const Entry *edge = answer_in(pass, &pass->answers);
    if (!edge) return false;
    int32_t declared = edge->value[1];
    innermost(pass)->state = edge->value[0];

    const Plan *plan = pass->reads_tags ? plan_for(pass, declared, attributes) : &NO_PLAN;
    OpenElement *element = plan ? item_at(&pass->elements, pass->depth + 1, sizeof(OpenElement)) : NULL;
    if (!element) return false;
    *element = (OpenElement){pass->reads_tags ? plan->state : declared, pass->scope, plan->most_children, plan};
    pass->depth++;
    pass->text.size = 0;
    set_text_mode(pass, plan->text);
    return take_steps(pass, plan->steps, plan->steps_at_start, attributes);
}

static inline bool close_element(Pass *pass) {
    const Plan *plan = innermost(pass)->plan;
    if (!take_steps(pass, plan->steps + plan->steps_at_start, plan->steps_at_end, NULL)) return false;
    const Entry *verdict = begin_question_of_state(pass, ASK_END) ? answer_in(pass, &pass->answers) : NULL;
    if (!verdict) return false;
    pass->methods |= verdict->value[0];
    pass->depth--;
    pass->scope = innermost(pass)->scope;
    set_text_mode(pass, innermost(pass)->plan->text);
    return true;
}

static bool bind_prefix(Pass *pass, const char *prefix, const char *uri) {
    if (!begin_question(pass, (Question){ASK_PREFIX, pass->scope, 0, 0})) return false;
    if (!append_string(&pass->question, prefix) || !append_string(&pass->question, uri)) return false;
    const Entry *answer = answer_in(pass, &pass->answers);
    if (answer) pass->scope = answer->value[0];
    return answer != NULL;
}

/* The exported table has no way to stop a parser. So the rest of a chunk is parsed, and the handlers do nothing. */
static void on_start(void *data, const char *name, const char **attributes) {
    Pass *pass = data;
    if (!pass->is_handed_back && !open_element(pass, name, attributes)) pass->is_handed_back = true;
}

static void on_end(void *data, const char *Py_UNUSED(name)) {
    Pass *pass = data;
    if (!pass->is_handed_back && !close_element(pass)) pass->is_handed_back = true;
}

static void on_prefix(void *data, const char *prefix, const char *uri) {
    Pass *pass = data;
    if (!pass->is_handed_back && !bind_prefix(pass, prefix ? prefix : "", uri ? uri : "")) pass->is_handed_back = true;
}

/* ---- The class for Python. _pass.pyi describes its methods. --------------------------------------------------- */

static void free_document(Pass *pass) {
    if (pass->parser) expat->ParserFree(pass->parser);
    pass->parser = NULL;
    close_keys(&pass->ids);
    for (size_t at = 0; at < pass->keys.size; at += sizeof(Keys)) close_keys((Keys *)(pass->keys.bytes + at));
    for (size_t at = 0; at < pass->fields.size; at += sizeof(Buffer)) free_buffer((Buffer *)(pass->fields.bytes + at));
    Buffer *buffers[] = {&pass->keys, &pass->fields, &pass->elements, &pass->text, &pass->row, &pass->question};
    for (size_t index = 0; index < sizeof buffers / sizeof *buffers; index++) free_buffer(buffers[index]);
    free_table(&pass->passing);
}

static bool begin_document(Pass *pass) {
    OpenElement *document = item_at(&pass->elements, 0, sizeof(OpenElement));
    pass->parser = document ? expat->ParserCreate("utf-8", NULL, pass->separator[0] ? pass->separator : NULL) : NULL;
    if (!pass->parser) return false;
    *document = (OpenElement){.room = ANY_NUMBER, .plan = &NO_PLAN};
    pass->is_handed_back = false;
    pass->methods = pass->scope = 0;
    pass->depth = 0;
    pass->text_mode = TEXT_ANY;
    expat->SetUserData(pass->parser, pass);
    expat->SetElementHandler(pass->parser, on_start, on_end);
    expat->SetNamespaceDeclHandler(pass->parser, on_prefix, NULL);
    return true;
}

static bool parse(Pass *pass, const char *bytes, Py_ssize_t size, bool is_last) {
    bool is_well_formed = size <= INT_MAX && expat->Parse(pass->parser, bytes, (int)size, is_last) == EXPAT_OK;
    return is_well_formed && !pass->is_handed_back;
}

static bool parse_all(Pass *pass, PyObject *chunks) {
    bool may_be_valid = begin_document(pass);
    for (PyObject *chunk; may_be_valid && (chunk = PyIter_Next(chunks)); Py_DECREF(chunk)) {
        char *bytes;
        Py_ssize_t size;
        may_be_valid = PyBytes_AsStringAndSize(chunk, &bytes, &size) == 0 && parse(pass, bytes, size, false);
    }
    return may_be_valid && !PyErr_Occurred() && parse(pass, "", 0, true) && close_keys(&pass->ids);
}

static PyObject *Pass_run(PyObject *self, PyObject *arguments) {
    Pass *pass = (Pass *)self;
    PyObject *chunks, *oracle;
    if (!PyArg_ParseTuple(arguments, "OO", &chunks, &oracle)) return NULL;
    if (pass->oracle || !PyIter_Check(chunks)) return PyErr_Format(PyExc_ValueError, "one iterator at a time");
    pass->oracle = oracle;
    bool is_valid = parse_all(pass, chunks);
    free_document(pass);
    pass->oracle = NULL;
    if (PyErr_Occurred()) return NULL;
    return is_valid ? PyLong_FromLong(pass->methods) : Py_NewRef(Py_None);
}

static PyObject *Pass_add_transitions(PyObject *self, PyObject *arguments) {
    Buffer *array = &((Pass *)self)->text_states;
    unsigned short source, target;
    unsigned char primitive;
    const char *bytes;
    Py_ssize_t count;
    if (!PyArg_ParseTuple(arguments, "Hy#Hb", &source, &bytes, &count, &target, &primitive)) return NULL;
    if (!item_at(array, source > target ? source : target, sizeof(TextState))) return PyErr_NoMemory();
    TextState *states = (TextState *)array->bytes;
    states[target].primitive = primitive;
    for (Py_ssize_t at = 0; at < count; at++) states[source].after[(unsigned char)bytes[at]] = target;
    Py_RETURN_NONE;
}

static PyObject *Pass_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords)) {
    const char *separator;
    int reads_tags;
    Py_ssize_t most_depth;
    if (!PyArg_ParseTuple(arguments, "spn", &separator, &reads_tags, &most_depth)) return NULL;
    Pass *pass = (Pass *)PyType_GenericAlloc(type, 0); /* filled with zeros */
    if (!pass) return NULL;
    pass->separator[0] = separator[0];
    pass->reads_tags = reads_tags;
    pass->most_depth = (size_t)most_depth;
    return (PyObject *)pass;
}

static void Pass_dealloc(PyObject *self) {
    Pass *pass = (Pass *)self;
    PyTypeObject *type = Py_TYPE(self);
    free_table(&pass->answers);
    free_table(&pass->values);
    free_buffer(&pass->text_states);
    PyObject_Free(self);
    Py_DECREF(type);
}

static PyMethodDef METHODS[] = {
    {"run", Pass_run, METH_VARARGS, NULL},
    {"add_transitions", Pass_add_transitions, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
static PyType_Slot SLOTS[] = {
    {Py_tp_new, Pass_new},
    {Py_tp_dealloc, Pass_dealloc},
    {Py_tp_methods, METHODS},
    {0, NULL},
};
static PyType_Spec CLASS = {"solver.schema.validation.compiled._pass.Pass", sizeof(Pass), 0, Py_TPFLAGS_DEFAULT, SLOTS};
static PyModuleDef MODULE = {PyModuleDef_HEAD_INIT, .m_name = "_pass", .m_size = -1};

#define NAMED(constant) {#constant, constant}
static const struct {
    const char *name;
    long value;
} CONSTANTS[] = {
    NAMED(ASK_CHILD),  NAMED(ASK_TAG),     NAMED(ASK_END),     NAMED(ASK_PREFIX), NAMED(ASK_VALUE),
    NAMED(TEXT_ANY),   NAMED(TEXT_BLANK),  NAMED(TEXT_NONE),   NAMED(TEXT_VALUE),
    NAMED(STEP_CHECK), NAMED(STEP_IDS),    NAMED(STEP_IDREFS), NAMED(STEP_FIELD),
    NAMED(STEP_KEY),   NAMED(STEP_UNIQUE), NAMED(STEP_KEYREF), NAMED(STEP_CLOSE),
    NAMED(FROM_TEXT),  NAMED(FROM_DEFAULT),
    NAMED(PRIVATE),    NAMED(ANY_NUMBER),
};

PyMODINIT_FUNC PyInit__pass(void) {
    if (!(expat = PyCapsule_Import("pyexpat.expat_CAPI", 0))) return NULL;
    if (strcmp(expat->magic, EXPAT_MAGIC) || (size_t)expat->size < sizeof(Expat)) {
        return PyErr_Format(PyExc_ImportError, "pyexpat exports %s, not %s", expat->magic, EXPAT_MAGIC);
    }
    PyObject *module = PyModule_Create(&MODULE);
    PyObject *class = module ? PyType_FromSpec(&CLASS) : NULL;
    PyObject *name = class ? PyUnicode_FromString(CLASS.name) : NULL;
    bool is_made = name && PyModule_AddObjectRef(module, "Pass", class) == 0;
    for (size_t index = 0; is_made && index < sizeof CONSTANTS / sizeof *CONSTANTS; index++) {
        is_made = PyModule_AddIntConstant(module, CONSTANTS[index].name, CONSTANTS[index].value) == 0;
    }
    if (is_made) hash_seed = (uint64_t)PyObject_Hash(name);
    Py_XDECREF(name);
    Py_XDECREF(class);
    if (!is_made) Py_CLEAR(module);
    return module;
}
