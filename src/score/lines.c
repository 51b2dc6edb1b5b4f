#include "score/lines.h"

#include <errno.h>
#include <string.h>

enum { END = -1, HALF_A_UNIT = -2, END_OF_DOS_FILE = 0x1A };

static void refill(DbLineReader *lines) {
    lines->next = 0;
    lines->filled = fread(lines->buffer, 1, sizeof lines->buffer, lines->file);
}

static bool starts_with(const DbLineReader *lines, const char *mark, size_t length) {
    return lines->filled >= length && memcmp(lines->buffer, mark, length) == 0;
}

static DbStatus refuse_other_formats(const DbLineReader *lines, DbError *error) {
    static const struct {
        const char *mark;
        size_t length;
        const char *advice;
    } FORMATS[] = {
        {"\x1F\x8B", 2, "is compressed with gzip; unpack it"},
        {"PK\x03\x04", 4, "is a zip archive or a workbook; save the table as CSV"},
        {"\xFF\xFE\0\0", 4, "is in UTF-32; save it as UTF-8"},
        {"\0\0\xFE\xFF", 4, "is in UTF-32; save it as UTF-8"},
        {"# vtk DataFile", 14, "is a VTK file; in ParaView, apply Cell Centers and save as CSV"},
        {"<VTKFile", 8, "is a VTK file; in ParaView, apply Cell Centers and save as CSV"},
        {"<?xml", 5, "is XML; in ParaView, apply Cell Centers and save as CSV"},
    };
    for (size_t k = 0; k < sizeof FORMATS / sizeof *FORMATS; k++)
        if (starts_with(lines, FORMATS[k].mark, FORMATS[k].length))
            return DB_FAIL(error, DB_BAD_INPUT, "%s %s", lines->name, FORMATS[k].advice);
    return DB_OK;
}

static DbStatus check_reading(const DbLineReader *lines, DbError *error) {
    if (ferror(lines->file))
        return DB_FAIL(error, DB_IO_FAILURE, "cannot read %s: %s", lines->name, strerror(errno));
    return DB_OK;
}

DbStatus db_lines_open(DbLineReader *lines, FILE *file, const char *name, DbError *error) {
    lines->file = file;
    lines->name = name;
    lines->count = 0;
    lines->after_return = false;
    refill(lines);
    DB_TRY(check_reading(lines, error));
    DB_TRY(refuse_other_formats(lines, error));
    lines->is_hdf5 = starts_with(lines, "\x89HDF\r\n\x1A\n", 8);

    /* Without a mark, UTF-16 shows by the zero half of its first character. */
    const unsigned char *first = lines->buffer;
    const bool half_zero = lines->filled >= 2 && (first[0] == 0) != (first[1] == 0);
    lines->encoding = DB_BYTES;
    if (starts_with(lines, "\xFF\xFE", 2) || (half_zero && first[1] == 0))
        lines->encoding = DB_UTF16_LITTLE;
    else if (starts_with(lines, "\xFE\xFF", 2) || half_zero)
        lines->encoding = DB_UTF16_BIG;
    return DB_OK;
}

static inline int next_byte(DbLineReader *lines) {
    if (lines->next == lines->filled)
        refill(lines);
    return lines->next < lines->filled ? lines->buffer[lines->next++] : END;
}

static inline int next_unit(DbLineReader *lines) {
    const int first = next_byte(lines);
    if (lines->encoding == DB_BYTES || first == END)
        return first;
    const int second = next_byte(lines);
    if (second == END)
        return HALF_A_UNIT;
    return lines->encoding == DB_UTF16_LITTLE ? first | second << 8 : first << 8 | second;
}

/* Surrogates become question marks: they can be part of a title, but not of a number. */
static char *put_utf8(char *out, int unit) {
    if (unit >= 0xD800 && unit <= 0xDFFF) {
        *out++ = '?';
        return out;
    }
    if (unit >= 0x800) {
        *out++ = (char)(0xE0 | unit >> 12);
        *out++ = (char)(0x80 | (unit >> 6 & 0x3F));
    } else {
        *out++ = (char)(0xC0 | unit >> 6);
    }
    *out++ = (char)(0x80 | (unit & 0x3F));
    return out;
}

/* Files that were joined keep their byte-order marks, so those go wherever they stand. */
static void replace_typography(char *text) {
    static const struct {
        const char *from, *to;
    } PLAIN[] = {{"\uFEFF", ""},  {"\u2212", "-"},  {"\u00A0", " "},
                 {"\u202F", " "}, {"\u201C", "\""}, {"\u201D", "\""}};
    enum { COUNT = sizeof PLAIN / sizeof *PLAIN };
    char *out = text;
    while (*text) {
        int k = 0;
        while (k < COUNT && strncmp(text, PLAIN[k].from, strlen(PLAIN[k].from)) != 0)
            k++;
        const char *kept = k < COUNT ? PLAIN[k].to : text;
        if (*kept)
            *out++ = *kept;
        text += k < COUNT ? strlen(PLAIN[k].from) : 1;
    }
    *out = '\0';
}

DbStatus db_lines_next(DbLineReader *lines, DbLine *line, DbError *error) {
    const uint32_t number = lines->count + 1;
    char *out = lines->text;
    bool ascii = true;
    int unit = next_unit(lines);
    if (unit == '\n' && lines->after_return)
        unit = next_unit(lines);
    for (; unit > 0 && unit != '\n' && unit != '\r'; unit = next_unit(lines)) {
        if (out - lines->text >= DB_LONGEST_LINE)
            return DB_FAIL(error, DB_BAD_INPUT, "%s:%u: the line is longer than %d bytes",
                           lines->name, number, DB_LONGEST_LINE);
        ascii = ascii && unit < 0x80;
        if (unit < 0x80 || lines->encoding == DB_BYTES)
            *out++ = (char)(unit == END_OF_DOS_FILE ? ' ' : unit);
        else
            out = put_utf8(out, unit);
    }
    *out = '\0';
    if (unit == END)
        DB_TRY(check_reading(lines, error));
    if (unit == 0)
        return DB_FAIL(error, DB_BAD_INPUT, "%s:%u: a zero byte: the file is binary or damaged",
                       lines->name, number);
    if (unit == HALF_A_UNIT)
        return DB_FAIL(error, DB_BAD_INPUT, "%s:%u: the file is cut off within a UTF-16 character",
                       lines->name, number);
    const bool exists = unit != END || out != lines->text;
    if (exists && number > DB_MOST_LINES)
        return DB_FAIL(error, DB_BAD_INPUT, "%s has more than %d lines", lines->name,
                       DB_MOST_LINES);
    if (!ascii)
        replace_typography(lines->text);
    lines->after_return = unit == '\r';
    lines->count += exists;
    *line = (DbLine){exists ? lines->text : NULL, number, unit != END};
    return DB_OK;
}
