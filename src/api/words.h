/* The words key=value of a flow's description. The first failure is remembered, so that only
 * db_words_finish returns a status. */
#ifndef DROPBENCH_API_WORDS_H
#define DROPBENCH_API_WORDS_H

#include "base/error.h"

#include <stdbool.h>

enum { DB_LONGEST_DESCRIPTION = 65536, DB_MOST_WORDS = 512 };

typedef struct {
    char text[DB_LONGEST_DESCRIPTION + 1];
    int count;
    struct {
        const char *key, *value;
        bool taken;
    } word[DB_MOST_WORDS];
    bool failed;
    DbError error;
} DbWords;

/* `words` must be zeroed. A # starts a comment, to the end of its line. */
void db_words_read(DbWords *words, const char *description);

bool db_words_have(const DbWords *words, const char *key);

/* Numbers are read in the calling thread's locale. Lists of names end with NULL. */
double db_words_number(DbWords *words, const char *key);
double db_words_number_or(DbWords *words, const char *key, double fallback);
int db_words_choice_or(DbWords *words, const char *key, const char *const names[], int fallback);

/* From `least` to three numbers between commas, if the key is there. */
void db_words_list(DbWords *words, const char *key, int least, double list[3]);

/* Fails too if a word was never asked for. */
DbStatus db_words_finish(DbWords *words, DbError *error);

#endif
