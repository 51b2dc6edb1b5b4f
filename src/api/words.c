#include "api/words.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FAIL(words, ...)                                                                           \
    do {                                                                                           \
        if (!(words)->failed)                                                                      \
            db_error_format(&(words)->error, __VA_ARGS__);                                         \
        (words)->failed = true;                                                                    \
    } while (0)

static int find(const DbWords *words, const char *key) {
    for (int k = 0; k < words->count; k++)
        if (strcmp(words->word[k].key, key) == 0)
            return k;
    return -1;
}

static void add_word(DbWords *words, char *word) {
    char *sign = strchr(word, '=');
    if (!sign || sign == word) {
        FAIL(words, "expected key=value, not '%.60s'", word);
        return;
    }
    *sign = '\0';
    if (find(words, word) >= 0) {
        FAIL(words, "%.60s is given twice", word);
    } else if (words->count == DB_MOST_WORDS) {
        FAIL(words, "a description has at most %d keys", DB_MOST_WORDS);
    } else {
        words->word[words->count].key = word;
        words->word[words->count++].value = sign + 1;
    }
}

void db_words_read(DbWords *words, const char *description) {
    static const char BYTE_ORDER_MARK[] = "\uFEFF", BLANKS[] = " \t\r\n";
    if (strncmp(description, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0)
        description += strlen(BYTE_ORDER_MARK);
    const size_t length = strnlen(description, sizeof words->text);
    if (length > DB_LONGEST_DESCRIPTION) {
        FAIL(words, "a description has at most %d bytes", DB_LONGEST_DESCRIPTION);
        return;
    }
    memcpy(words->text, description, length);
    for (char *comment = words->text; (comment = strchr(comment, '#'));)
        memset(comment, ' ', strcspn(comment, "\r\n"));
    char *rest = NULL;
    for (char *word = strtok_r(words->text, BLANKS, &rest); word && !words->failed;
         word = strtok_r(NULL, BLANKS, &rest))
        add_word(words, word);
}

bool db_words_have(const DbWords *words, const char *key) {
    return find(words, key) >= 0;
}

static const char *take(DbWords *words, const char *key) {
    const int k = find(words, key);
    if (k < 0)
        return NULL;
    words->word[k].taken = true;
    return words->word[k].value;
}

/* How many finite numbers the text holds, or 0 if it holds anything else or more than `most`. */
static int read_numbers(const char *text, int most, double *numbers) {
    for (int count = 0; count < most; count++) {
        char *end = NULL;
        numbers[count] = strtod(text, &end);
        if (end == text || !isfinite(numbers[count]) || (*end != ',' && *end != '\0'))
            return 0;
        if (*end == '\0')
            return count + 1;
        text = end + 1;
    }
    return 0;
}

double db_words_number_or(DbWords *words, const char *key, double fallback) {
    const char *text = take(words, key);
    double number = fallback;
    if (text && read_numbers(text, 1, &number) != 1)
        FAIL(words, "%s must be a finite number, not '%.60s'", key, text);
    return number;
}

double db_words_number(DbWords *words, const char *key) {
    if (!db_words_have(words, key))
        FAIL(words, "%s is missing", key);
    return db_words_number_or(words, key, 0);
}

int db_words_choice_or(DbWords *words, const char *key, const char *const names[], int fallback) {
    const char *text = take(words, key);
    for (int k = 0; text && names[k]; k++)
        if (strcmp(text, names[k]) == 0)
            return k;
    if (text)
        FAIL(words, "unknown %s '%.60s'", key, text);
    return fallback;
}

void db_words_list(DbWords *words, const char *key, int least, double list[3]) {
    const char *text = take(words, key);
    if (text && read_numbers(text, 3, list) < least)
        FAIL(words, "%s must be %d to 3 numbers between commas, not '%.60s'", key, least, text);
}

DbStatus db_words_finish(DbWords *words, DbError *error) {
    for (int k = 0; k < words->count; k++)
        if (!words->word[k].taken)
            FAIL(words, "unknown key '%.60s'", words->word[k].key);
    *error = words->error;
    return words->failed ? DB_BAD_INPUT : DB_OK;
}
