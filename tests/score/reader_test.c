/* The reader's numbers and limits, and the corpus: the seeds of fuzzing, and the shortest input
 * that it found for each refusal. */
#include "score/exercise.h"
#include "support/numbers.h"

#include <glob.h>

static DbNumber number_of(const char *text) {
    return db_field_number((DbField){text, (int)strlen(text)});
}

static void numbers_are_read_in_each_spelling(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double value;
    } NUMBERS[] = {{"1.5", 1.5},          {"1,5", 1.5},
                   {"-.5", -0.5},         {"+5.", 5},
                   {"1.0D-03", 1e-3},     {"1.0d3", 1e3},
                   {"2.5Q+0", 2.5},       {"1,0E-003", 1e-3},
                   {"1.0-100", 1.0e-100}, {"-0.25+101", -0.25e101},
                   {"1e-400", 0},         {"007", 7}};
    for (size_t k = 0; k < sizeof NUMBERS / sizeof *NUMBERS; k++) {
        assert_int_equal(number_of(NUMBERS[k].text).kind, DB_NUMBER);
        assert_true(number_of(NUMBERS[k].text).value == NUMBERS[k].value);
    }
}

static void what_only_starts_as_a_number_is_none(void **state) {
    (void)state;
    static const char *const WORDS[] = {
        "",        "-",    ".",     "1.0E",  "1.0E-", "1.0-10", "1-100", "2024-001", "1.234,5",
        "1,234.5", "0x10", "1 000", "2*0.5", "1.5mm", "5%",     "1e5.0", "--1"};
    static const char *const NOT_FINITE[] = {"NaN",     "-nan(ind)", "+Infinity", "1e999",
                                             "1.#QNAN", "-1.#IND",   "#DIV/0!",   "#N/A"};
    for (size_t k = 0; k < sizeof WORDS / sizeof *WORDS; k++)
        assert_int_equal(number_of(WORDS[k]).kind, DB_WORD);
    for (size_t k = 0; k < sizeof NOT_FINITE / sizeof *NOT_FINITE; k++)
        assert_int_equal(number_of(NOT_FINITE[k]).kind, DB_NOT_FINITE);
    assert_int_equal(number_of("******").kind, DB_FORTRAN_STARS);
}

static void assert_refused(const char *piece, int times, const char *message) {
    const size_t length = strlen(piece);
    char *text = malloc(length * (size_t)times + 1);
    assert_non_null(text);
    for (int k = 0; k < times; k++)
        memcpy(text + length * (size_t)k, piece, length + 1);
    DbError error;
    assert_int_equal(exercise(text, length * (size_t)times, &USES[0], &error), REFUSED);
    assert_string_equal(error.message, message);
    free(text);
}

static void input_past_a_limit_is_refused(void **state) {
    (void)state;
    assert_refused("1", DB_LONGEST_LINE + 1, "sample:1: the line is longer than 65536 bytes");
    assert_refused("1 ", DB_MOST_FIELDS + 1, "sample:1: there are more than 1024 columns");
    assert_refused("title\n", 2 * DB_MOST_PREAMBLE,
                   "sample:1000: there is no row of numbers up to this line, 'title'");
    assert_refused("\n", 3, "sample is empty");
}

/* Every beginning of each file is tried too. The seeds are sound files. */
static void the_corpus_breaks_nothing(void **state) {
    (void)state;
    char pattern[4096], bytes[4096];
    const char *source = getenv("DROPBENCH_SOURCE");
    (void)snprintf(pattern, sizeof pattern, "%s/tests/score/corpus/*", source ? source : ".");
    glob_t found;
    assert_int_equal(glob(pattern, 0, NULL, &found), 0);
    for (size_t k = 0; k < found.gl_pathc; k++) {
        FILE *file = fopen(found.gl_pathv[k], "rb");
        assert_non_null(file);
        const size_t size = fread(bytes, 1, sizeof bytes, file);
        (void)fclose(file);
        bool accepted = false;
        for (int use = 0; use < USE_COUNT; use++)
            for (size_t length = 0; length <= size; length++) {
                DbError error;
                const Outcome outcome = exercise(bytes, length, &USES[use], &error);
                if (outcome == BROKEN)
                    fail_msg("%zu bytes of %s, in use %d", length, found.gl_pathv[k], use);
                accepted = accepted || (outcome == ACCEPTED && length == size);
            }
        if (!accepted && strstr(found.gl_pathv[k], "/seed-"))
            fail_msg("%s is refused", found.gl_pathv[k]);
    }
    globfree(&found);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(numbers_are_read_in_each_spelling),
                                       cmocka_unit_test(what_only_starts_as_a_number_is_none),
                                       cmocka_unit_test(input_past_a_limit_is_refused),
                                       cmocka_unit_test(the_corpus_breaks_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
