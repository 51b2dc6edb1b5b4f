/* Opening a text table: its separator, its first row, and its possible headers. */
#include "score/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* In order of preference: a line with semicolons has its commas as decimal marks. */
static const char SEPARATORS[] = ";\t|, ";

bool db_line_is_empty(const char *line) {
    return line[strspn(line, " \t\f\v,;\"")] == '\0';
}

/* A spreadsheet's #N/A or #DIV/0! starts a row of data. */
bool db_line_is_comment(const char *line) {
    line += strspn(line, " \t");
    if (*line != '#')
        return *line == '%' || *line == '!';
    return db_field_number((DbField){line, (int)strcspn(line, SEPARATORS)}).kind == DB_WORD;
}

/* Numbers less words. A line is a row of data if this is positive. */
static int numerousness(const char *line, char separator, DbFields *fields) {
    db_fields_split(line, separator, fields);
    if (db_line_is_comment(line))
        return 0;
    int surplus = 0;
    for (int k = 0; k < fields->used; k++)
        if (fields->at[k].length > 0)
            surplus += db_field_number(fields->at[k]).kind == DB_WORD ? -1 : 1;
    return surplus;
}

static DbStatus hold_lines(DbText *text, DbError *error) {
    for (int rows = 0; rows < DB_SAMPLE_ROWS && text->held_count < DB_MOST_PREAMBLE;) {
        DbLine line;
        DB_TRY(db_lines_next(&text->lines, &line, error));
        if (!line.text)
            break;
        if (db_line_is_empty(line.text))
            continue;
        bool is_row = false;
        for (const char *separator = SEPARATORS; *separator && !is_row; separator++)
            is_row = numerousness(line.text, *separator, &text->fields) > 0;
        rows = is_row ? rows + 1 : db_line_is_comment(line.text) ? rows : 0;
        line.text = strdup(line.text);
        if (!line.text)
            return DB_FAIL(error, DB_NO_MEMORY, "no memory to read %s", text->lines.name);
        text->held[text->held_count++] = line;
    }
    return DB_OK;
}

/* The separator that finds the most numbers. */
static char choose_separator(DbText *text) {
    char best = 0;
    long most = 0;
    for (const char *separator = SEPARATORS; *separator; separator++) {
        long total = 0;
        for (int k = 0; k < text->held_count; k++) {
            const int surplus = numerousness(text->held[k].text, *separator, &text->fields);
            total += surplus > 0 ? surplus : 0;
        }
        if (total > most) {
            best = *separator;
            most = total;
        }
    }
    return best;
}

/* The first row with the commonest number of fields: a line of counts may stand above it. */
static DbStatus find_first_row(DbText *text, DbError *error) {
    int votes[DB_MOST_FIELDS + 1] = {0}, first[DB_MOST_FIELDS + 1] = {0}, commonest = 0;
    for (int k = 0; k < text->held_count; k++) {
        if (numerousness(text->held[k].text, text->separator, &text->fields) <= 0)
            continue;
        const int count = text->fields.count;
        if (count > DB_MOST_FIELDS)
            return DB_FAIL(error, DB_BAD_INPUT, "%s:%u: there are more than %d columns",
                           text->lines.name, text->held[k].number, DB_MOST_FIELDS);
        first[count] = votes[count]++ == 0 ? k : first[count];
        commonest = votes[count] > votes[commonest] ? count : commonest;
    }
    text->first_row = first[commonest];
    db_fields_split(text->held[text->first_row].text, text->separator, &text->fields);
    text->count = text->fields.count;
    text->used = text->fields.used;
    return DB_OK;
}

/* A line of counts may have as many fields as a row. It shows by standing above the header. */
static void skip_counts(DbText *text) {
    const int next = text->first_row + 1;
    for (int k = 0; k < text->first_row; k++)
        if (db_text_header(text, k))
            return;
    if (next + 1 < text->held_count &&
        numerousness(text->held[next].text, text->separator, &text->fields) <= 0 &&
        db_text_header(text, next) &&
        numerousness(text->held[next + 1].text, text->separator, &text->fields) > 0)
        text->first_row = next + 1;
}

DbStatus db_text_open(DbText *text, FILE *file, const char *name, DbError *error) {
    DB_TRY(db_lines_open(&text->lines, file, name, error));
    if (text->lines.is_hdf5)
        return DB_OK;
    DB_TRY(hold_lines(text, error));
    text->separator = choose_separator(text);
    if (text->separator) {
        DB_TRY(find_first_row(text, error));
        skip_counts(text);
        return DB_OK;
    }
    if (text->held_count == 0)
        return DB_FAIL(error, DB_BAD_INPUT, "%s is empty", name);
    const DbLine *last = &text->held[text->held_count - 1];
    return DB_FAIL(error, DB_BAD_INPUT, "%s:%u: there is no row of numbers up to this line, '%s'",
                   name, last->number,
                   db_field_excerpt((DbField){last->text, (int)strlen(last->text)}).text);
}

void db_text_close(DbText *text) {
    while (text->held_count > 0)
        free(text->held[--text->held_count].text);
}

/* Skips a comment sign, and a label such as Tecplot's VARIABLES = . */
static const char *names_in(const char *line) {
    static const char *const LABELS[] = {"variables", "columns", "fields"};
    const char *names = line + strspn(line, " ");
    if (db_line_is_comment(line))
        names += strspn(names, "#%! \t");
    for (size_t k = 0; k < sizeof LABELS / sizeof *LABELS; k++) {
        if (strncasecmp(names, LABELS[k], strlen(LABELS[k])) != 0)
            continue;
        const char *sign = names + strlen(LABELS[k]);
        sign += strspn(sign, " ");
        if (*sign == '=' || *sign == ':')
            return sign + 1;
    }
    return names;
}

/* Between blanks, "p [Pa]" is one name. */
static void join_units(DbFields *fields) {
    int kept = 0;
    bool open = false;
    for (int k = 0; k < fields->used; k++) {
        const DbField field = fields->at[k];
        const char *end = field.start + field.length;
        const bool opens = field.length > 0 && (*field.start == '[' || *field.start == '(');
        if (kept > 0 && (open || opens)) {
            fields->at[kept - 1].length = (int)(end - fields->at[kept - 1].start);
            open = field.length == 0 || (end[-1] != ']' && end[-1] != ')');
        } else {
            fields->at[kept++] = field;
        }
    }
    fields->count = fields->used = kept;
}

static bool split_names(DbText *text, const char *names, char separator) {
    DbFields *fields = &text->fields;
    db_fields_split(names, separator, fields);
    if (separator == ' ' && fields->used > text->count)
        join_units(fields);
    return fields->used >= text->used && fields->used <= text->count;
}

/* A header need not have the data's separator. */
bool db_text_header(DbText *text, int k) {
    const char *names = names_in(text->held[k].text);
    if (split_names(text, names, text->separator))
        return true;
    for (const char *separator = SEPARATORS; *separator; separator++)
        if (split_names(text, names, *separator))
            return true;
    split_names(text, names, text->separator);
    return false;
}
