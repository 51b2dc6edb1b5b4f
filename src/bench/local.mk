dropbench_SOURCES += \
  src/bench/copy.h \
  src/bench/footprint.c src/bench/footprint.h \
  src/bench/peaks.c src/bench/peaks.h \
  src/bind/copies.c \
  src/bind/hardware.c
dropbench_LDADD += copies/stamp.$(OBJEXT) -ldl

# The machine's peaks must not depend on how the user has the rest compiled.
src/bench/peaks.$(OBJEXT): override CFLAGS += -O3 -fno-sanitize=all

# Two copies of the solver, which `dropbench bench` loads: scalar.so, the baseline, has one lane and
# no automatic vectorisation; counting.so is the same assembly, made to count its flops.
# `make dropbench` leaves them out.
copiesexecdir = $(pkglibexecdir)
copiesexec_DATA = copies/scalar.so copies/counting.so

solver_stems := $(basename $(shell grep -o 'src/[^ ]*\.c\b' $(srcdir)/src/local.mk))
# The benchmarks run the copies in 2-D and 3-D, without ψ or finite volumes. The rest just links.
copy_idle = %/1d.s %_glm.s %_allaire.s %/weno.s %/volumes.s
copy_compile = $(COMPILE) -include bench/one_lane.h -fno-tree-vectorize -fno-tree-slp-vectorize \
  -fPIC -fvisibility=hidden -fno-lto -g0 $(if $(filter $(copy_idle),$@),-O0)
copy_assemble = $(CC) $(DB_CODE_FLAGS) $(CFLAGS) -w -g0 -c -o $@ -x assembler
copy_machine := $(shell $(CC) -dumpmachine)
copy_link = $(LINK) -shared $^ $(MPI_LIBS) $(MPFR_LIBS) $(LIBS)
copy_shared = copies/entry.o copies/stamp.$(OBJEXT)

# Through the program's own object, a copy depends on all the headers that its source includes.
copies/%.s: %.c %.$(OBJEXT)
	@$(MKDIR_P) $(@D)
	$(AM_V_CC)$(copy_compile) -S -o $@ $<
copies/%.scalar.o: copies/%.s
	$(AM_V_at)$(copy_assemble) $<
copies/%.counting.o: copies/%.s $(srcdir)/src/bench/count-flops.awk
	$(AM_V_at)$(AWK) -v machine=$(copy_machine) -f $(word 2,$^) $< | $(copy_assemble) -
.SECONDARY: $(solver_stems:%=copies/%.s)

copies/entry.o: src/bench/copy.c src/bench/copy.h copies/stamp.$(OBJEXT)
	$(AM_V_CC)$(copy_compile) -c -o $@ $<
copies/scalar.so: $(solver_stems:%=copies/%.scalar.o) $(copy_shared)
	$(AM_V_CCLD)$(copy_link)
copies/counting.so: $(solver_stems:%=copies/%.counting.o) $(copy_shared)
	$(AM_V_CCLD)$(copy_link)

# The program refuses a copy whose stamp is not its own, so that no count can be out of date.
copies/stamp.$(OBJEXT): $(solver_stems:=.$(OBJEXT)) Makefile
	@$(MKDIR_P) $(@D)
	$(AM_V_CC){ echo "const char db_solver_stamp[] = \"$$(cat $(filter-out Makefile,$^) | cksum)\";"; \
	  echo 'const char db_copies_folder[] = "$(copiesexecdir)";'; } | \
	  $(CC) $(CFLAGS) -fPIC -fvisibility=hidden -x c -c -o $@ -

clean-local: clean-copies
clean-copies:
	rm -rf copies
.PHONY: clean-copies
