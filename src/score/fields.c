#include "score/fields.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static inline bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\f' || c == '\v';
}

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool ends_field(char c, char separator) {
    return c == '\0' || (separator == ' ' ? is_blank(c) : c == separator);
}

static DbField trimmed(const char *start, const char *end) {
    while (start < end && is_blank(*start))
        start++;
    while (end > start && is_blank(end[-1]))
        end--;
    return (DbField){start, (int)(end - start)};
}

/* Returns where the field ends. A quotation that is not closed takes the rest of the line, and
 * keeps its quote, so that it is no number. */
static const char *take_field(const char *start, char separator, DbField *field) {
    const char *end = start;
    bool quoted = false;
    for (; quoted ? *end != '\0' : !ends_field(*end, separator); end++)
        quoted ^= *end == '"' && (quoted || end == start || end[-1] == '"');
    *field = trimmed(start, end);
    const char *last = field->start + field->length;
    if (field->length >= 2 && (*start == '"' || *start == '\'') && last[-1] == *start)
        *field = trimmed(start + 1, last - 1);
    return end;
}

void db_fields_split(const char *line, char separator, DbFields *fields) {
    fields->count = fields->used = 0;
    for (;; line++) {
        while (is_blank(*line) && (separator == ' ' || *line != separator))
            line++;
        if (separator == ' ' && *line == '\0')
            return;
        DbField field;
        line = take_field(line, separator, &field);
        if (fields->count < DB_MOST_FIELDS) {
            fields->at[fields->count] = field;
            fields->used = field.length > 0 ? fields->count + 1 : fields->used;
        }
        fields->count++;
        if (*line == '\0')
            return;
    }
}

DbExcerpt db_field_excerpt(DbField field) {
    DbExcerpt excerpt = {{0}};
    const int room = (int)sizeof excerpt.text - 4;
    for (int k = 0; k < field.length && k < room; k++) {
        const unsigned char c = (unsigned char)field.start[k];
        excerpt.text[k] = (char)(c == '\t' ? ' ' : c < ' ' || c > '~' ? '?' : c);
    }
    if (field.length > room)
        memcpy(excerpt.text + room, "...", 4);
    return excerpt;
}

/* What C, Fortran, Python, Windows and spreadsheets write for a value that they could not give. */
static DbNumberKind kind_of_word(const char *text) {
    static const char *const WHOLE[] = {"nan", "inf", "infinity", "nanq", "nans", "na", "#n/a"};
    static const char *const STARTS[] = {"nan(", "1.#", "#div/", "#num!", "#value!"};
    if (text[strspn(text, "*")] == '\0')
        return DB_FORTRAN_STARS;
    text += *text == '+' || *text == '-';
    for (size_t k = 0; k < sizeof WHOLE / sizeof *WHOLE; k++)
        if (strcasecmp(text, WHOLE[k]) == 0)
            return DB_NOT_FINITE;
    for (size_t k = 0; k < sizeof STARTS / sizeof *STARTS; k++)
        if (strncasecmp(text, STARTS[k], strlen(STARTS[k])) == 0)
            return DB_NOT_FINITE;
    return DB_WORD;
}

/* Returns the end of the mantissa, or NULL if it has no digit. Its mark becomes a point. */
static char *scan_mantissa(char *at, DbNumber *number) {
    bool any = false;
    for (at += *at == '+' || *at == '-';; at++) {
        if (is_digit(*at)) {
            any = true;
            number->digits += number->digits > 0 || *at != '0';
            number->decimals += number->mark != 0;
        } else if ((*at == '.' || *at == ',') && !number->mark) {
            number->mark = *at;
            *at = '.';
        } else {
            return any ? at : NULL;
        }
    }
}

/* Rewrites the exponent as C's. Fortran drops the letter to make room for a third digit. */
static bool scan_exponent(char *at, DbNumber *number) {
    const bool lettered = strchr("edq", tolower((unsigned char)*at)) != NULL;
    if (!lettered && !(number->mark && (*at == '+' || *at == '-')))
        return false;
    if (!lettered)
        memmove(at + 1, at, strlen(at) + 1);
    *at++ = 'e';
    for (at += *at == '+' || *at == '-'; is_digit(*at); at++)
        number->exponent_digits++;
    return *at == '\0' && (lettered ? number->exponent_digits > 0 : number->exponent_digits == 3);
}

DbNumber db_field_number(DbField field) {
    char text[400]; /* room for %f of any double */
    DbNumber number = {.kind = DB_WORD};
    if (field.length == 0 || field.length > (int)sizeof text - 2)
        return number;
    memcpy(text, field.start, (size_t)field.length);
    text[field.length] = '\0';
    char *rest = scan_mantissa(text, &number);
    if (!rest || (*rest != '\0' && !scan_exponent(rest, &number)))
        return (DbNumber){.kind = kind_of_word(text)};
    number.value = strtod(text, NULL);
    number.kind = isfinite(number.value) ? DB_NUMBER : DB_NOT_FINITE;
    return number;
}
