/* Reading the rows of a text table. Whatever is doubtful is refused, with its line. */
#include "score/text.h"

#include <math.h>
#include <string.h>

enum { FIRST_CAPACITY = 1024, ENOUGH_DIGITS = 15 };

/* How the numbers of a column have been written so far */
typedef struct {
    int decimals;        /* −1 once they have varied */
    int exponent_digits; /* the fewest; 0 if there was no exponent */
} Style;

typedef struct {
    DbText *text;
    const DbSources *sources;
    DbTable *table;
    size_t capacity;
    char mark;
    uint32_t mark_line;
    Style style[DB_ROLES];
} Reading;

/* Whether a number at the very end of a file is as long as those above it, or so long that what is
 * missing would not count. */
static bool looks_whole(const Reading *reading, int role, const DbNumber *number) {
    const Style *style = &reading->style[role];
    const DbColumn *column = &reading->table->column[role];
    const size_t row = reading->table->rows;
    if (row == 0 || number->value == column->values[row - 1])
        return true;
    if (number->exponent_digits > 0)
        return number->exponent_digits >= (style->exponent_digits > 0 ? style->exponent_digits : 2);
    /* Only a number as large as a mantissa in some format can have lost its exponent. */
    const double size = fabs(number->value);
    if (style->exponent_digits > 0 && (size == 0 || (size >= 0.1 && size <= 1000)))
        return false;
    if (style->decimals > 0 && style->exponent_digits == 0)
        return number->decimals >= style->decimals;
    /* What is left of the column's first number with an exponent is far from its neighbour. */
    const double ratio = fabs(column->values[row - 1]) / size;
    if (size >= 1 && size < 10 && (ratio < 0.1 || ratio > 1e4))
        return false;
    return number->digits >= column->digits || number->digits >= ENOUGH_DIGITS;
}

static void note_style(Style *style, const DbNumber *number, bool first) {
    style->decimals = first || style->decimals == number->decimals ? number->decimals : -1;
    if (style->exponent_digits == 0 ||
        (number->exponent_digits > 0 && number->exponent_digits < style->exponent_digits))
        style->exponent_digits = number->exponent_digits;
}

static const char *fault_of(const DbNumber *number, DbField field) {
    const size_t length = (size_t)field.length;
    if (number->kind == DB_NOT_FINITE)
        return "is not finite";
    if (number->kind == DB_FORTRAN_STARS)
        return "did not fit its Fortran format";
    if (length == 0)
        return "is empty";
    if (memchr(field.start, '.', length) && memchr(field.start, ',', length))
        return "has both a point and a comma; write it without a thousands separator";
    return "is not a number";
}

static DbStatus read_value(Reading *reading, const DbLine *line, int role, DbError *error) {
    const DbFields *fields = &reading->text->fields;
    DbTable *table = reading->table;
    const int source = reading->sources->of[role];
    const DbField field = source < fields->used ? fields->at[source] : (DbField){"", 0};
    const DbNumber number = db_field_number(field);
    if (!line->ended && source == fields->count - 1 && number.kind != DB_NOT_FINITE &&
        !(number.kind == DB_NUMBER && looks_whole(reading, role, &number)))
        return DB_FAIL(error, DB_BAD_INPUT,
                       "%s:%u: the last row may be cut off: it has no line end, and '%s' is unlike "
                       "the numbers above it. If it is complete, add a line end",
                       table->name, line->number, db_field_excerpt(field).text);
    if (number.kind != DB_NUMBER)
        return DB_FAIL(error, DB_BAD_INPUT, "%s:%u: %s in column %d, '%s', %s", table->name,
                       line->number, db_role_name(role), source + 1, db_field_excerpt(field).text,
                       fault_of(&number, field));
    if (number.mark && !reading->mark) {
        reading->mark = number.mark;
        reading->mark_line = line->number;
    }
    if (number.mark && number.mark != reading->mark)
        return DB_FAIL(error, DB_BAD_INPUT,
                       "%s:%u: '%s' has a '%c', but line %u has '%c' as its decimal mark; write "
                       "numbers with one mark and no thousands separator",
                       table->name, line->number, db_field_excerpt(field).text, number.mark,
                       reading->mark_line, reading->mark);
    DbColumn *column = &table->column[role];
    column->values[table->rows] = number.value;
    column->digits = number.digits > column->digits ? number.digits : column->digits;
    note_style(&reading->style[role], &number, table->rows == 0);
    return DB_OK;
}

static DbStatus check_count(const DbText *text, const DbLine *line, DbError *error) {
    const DbFields *fields = &text->fields;
    if (fields->count == text->count ||
        (fields->used == text->used && fields->count <= DB_MOST_FIELDS))
        return DB_OK;
    const bool fewer = fields->count < text->count;
    const char *cause = "";
    if (fewer)
        cause = line->ended ? ": the row is cut off, or is no row of data" : ": the row is cut off";
    else if (text->separator == ',')
        cause = ": decimal commas need another separator";
    return DB_FAIL(error, DB_BAD_INPUT, "%s:%u: %d field%s where line %u has %d%s",
                   text->lines.name, line->number, fields->count, fields->count == 1 ? "" : "s",
                   text->held[text->first_row].number, text->count, cause);
}

static DbStatus make_room(Reading *reading, DbError *error) {
    DbTable *table = reading->table;
    if (table->rows == DB_MOST_ROWS)
        return DB_FAIL(error, DB_BAD_INPUT, "%s has more than %d rows", table->name, DB_MOST_ROWS);
    if (table->rows < reading->capacity)
        return DB_OK;
    reading->capacity = table->rows > 0 ? 2 * table->rows : FIRST_CAPACITY;
    return db_table_reserve(table, reading->sources, reading->capacity, error);
}

static DbStatus read_row(Reading *reading, const DbLine *line, DbError *error) {
    DbText *text = reading->text;
    db_fields_split(line->text, text->separator, &text->fields);
    DB_TRY(check_count(text, line, error));
    DB_TRY(make_room(reading, error));
    for (int role = 0; role < DB_ROLES; role++)
        if (reading->sources->of[role] >= 0)
            DB_TRY(read_value(reading, line, role, error));
    reading->table->lines[reading->table->rows++] = line->number;
    return DB_OK;
}

/* Between the header and the data there may be units, or a Tecplot zone, but nothing that starts
 * as a row does: that would be a damaged one. */
static bool starts_with_number(DbText *text, const char *line) {
    db_fields_split(line, text->separator, &text->fields);
    return text->fields.used > 0 && db_field_number(text->fields.at[0]).kind != DB_WORD;
}

/* The files of several processes, once joined, repeat their header. */
static bool is_skipped(const DbText *text, int header, const char *line) {
    return db_line_is_empty(line) || db_line_is_comment(line) ||
           (header >= 0 && strcmp(line, text->held[header].text) == 0);
}

DbStatus db_text_read(DbText *text, int header, const DbSources *sources, DbTable *table,
                      DbError *error) {
    Reading reading = {.text = text, .sources = sources, .table = table};
    *table = (DbTable){.name = text->lines.name, .has_lines = true};
    for (int k = header + 1; k < text->held_count; k++) {
        const DbLine *line = &text->held[k];
        if (!is_skipped(text, header, line->text) &&
            (k >= text->first_row || starts_with_number(text, line->text)))
            DB_TRY(read_row(&reading, line, error));
    }
    for (;;) {
        DbLine line;
        DB_TRY(db_lines_next(&text->lines, &line, error));
        if (!line.text)
            break;
        if (!is_skipped(text, header, line.text))
            DB_TRY(read_row(&reading, &line, error));
    }
    return table->rows > 0 ? DB_OK : DB_FAIL(error, DB_BAD_INPUT, "%s has no data", table->name);
}
