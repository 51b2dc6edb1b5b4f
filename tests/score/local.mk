check_PROGRAMS += tests/score/reader_test
tests_score_reader_test_SOURCES = tests/score/reader_test.c tests/score/exercise.h

# make fuzz [FUZZ_SECONDS=60]: needs clang. Keep what it finds in tests/score/corpus.
FUZZ_SECONDS = 60
fuzz: config.h
	$(MKDIR_P) fuzz.d
	clang -std=c11 -O1 -g -fsanitize=fuzzer,address,undefined,float-cast-overflow \
	  -fno-sanitize-recover=all -fno-sanitize-coverage=trace-cmp -include config.h \
	  -I$(srcdir)/src -I$(srcdir)/tests \
	  $(addprefix $(srcdir)/,tests/score/fuzz.c src/base/error.c src/base/variables.c \
	  $(filter %.c,$(reader_sources))) -lm -o fuzz.d/reader
	$(MKDIR_P) fuzz.d/corpus
	cd fuzz.d && ./reader -max_total_time=$(FUZZ_SECONDS) -max_len=2048 -timeout=5 corpus \
	  $(abs_srcdir)/tests/score/corpus
.PHONY: fuzz
