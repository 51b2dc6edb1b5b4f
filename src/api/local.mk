# The installed library: the exact solutions alone, behind dropbench.h. dropbench runs on Linux
# only, where a shared library is linked much as a program is, so this needs no Libtool.
soname = libdropbench.so.0
execlibdir = $(libdir)
execlib_PROGRAMS = libdropbench.so.0
libdropbench_so_0_SOURCES = $(exact_sources) src/base/error.c src/base/variables.c \
  src/api/described.c src/api/described.h \
  src/api/dropbench.c \
  src/api/words.c src/api/words.h
libdropbench_so_0_CFLAGS = $(DB_CODE_FLAGS) $(DB_WARNING_FLAGS) -fPIC -fvisibility=hidden
libdropbench_so_0_LDFLAGS = -shared -Wl,-soname,$(soname)
libdropbench_so_0_LDADD = $(MPFR_LIBS)

include_HEADERS = src/api/dropbench.h src/api/dropbench.f90

install-exec-hook:
	ln -sf $(soname) '$(DESTDIR)$(libdir)/libdropbench.so'
	$(MKDIR_P) '$(DESTDIR)$(libdir)/pkgconfig'
	sed -e 's|@VERSION[@]|$(VERSION)|' \
	  -e "s|@INCLUDE_FROM_LIB[@]|$$(realpath -m --relative-to='$(libdir)' '$(includedir)')|" \
	  $(srcdir)/src/api/dropbench.pc.in >'$(DESTDIR)$(libdir)/pkgconfig/dropbench.pc'
	chmod 644 '$(DESTDIR)$(libdir)/pkgconfig/dropbench.pc'

uninstall-hook:
	rm -f '$(DESTDIR)$(libdir)/libdropbench.so' '$(DESTDIR)$(libdir)/pkgconfig/dropbench.pc'
