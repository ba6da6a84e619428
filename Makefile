# Perilune. Cargo does the compiling; this file links, installs and tests.
#
#   make                          the libraries and programs, in target/lua$(LUA)/
#   make demo                     links a C host against the library and runs it
#   make test                     every test, for both versions
#   make lint                     rustfmt and clippy
#   make install | uninstall      under $(DESTDIR)$(PREFIX)
#   make deb                      a Debian package of both versions, in target/
#   make bench                    speed and memory beside the reference and LuaJIT
#   make conformance TESTES=dir   the official test suite
#   make headers                  writes include/ again from the Rust source

LUA ?= 5.5
PREFIX ?= /usr/local
DESTDIR ?=
# Cargo's features besides the version; `api-check` is one to add.
FEATURES ?= jit
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
INSTALL_PROGRAM ?= install -s
OBJCOPY ?= objcopy
READELF ?= readelf

VERSIONS := 5.5 5.4
ifneq ($(words $(LUA)) $(filter $(LUA),$(VERSIONS)),1 $(LUA))
$(error LUA is '$(LUA)'; choose one of $(VERSIONS))
endif

OUT := $(CARGO_TARGET_DIR)/lua$(LUA)
STAGE := $(CARGO_TARGET_DIR)/stage
ROOT := $(DESTDIR)$(PREFIX)
HEADERS := lua.h luaconf.h lauxlib.h lualib.h lua.hpp perilune.h
RELEASE := $(LUA).$(shell sed -n 's/^.define LUA_VERSION_RELEASE "\(.*\)"/\1/p' include/lua$(LUA)/lua.h)
SYSTEM_LIBS := -lm -ldl -lpthread
# The C++ library is built wherever there is a compiler for it.
WITH_CXX ?= $(if $(shell command -v $(firstword $(CXX))),yes)
LIBRARIES := lua$(LUA) $(if $(filter yes,$(WITH_CXX)),lua$(LUA)-c++)

# Cargo schedules its own jobs.
cargo := MAKEFLAGS= CARGO_TARGET_DIR='$(CARGO_TARGET_DIR)' $(CARGO)
features = --no-default-features --features 'lua$(subst .,,$(1)) $(FEATURES) $(2)'
# The prefix goes into the default module paths.
build := PERILUNE_PREFIX='$(PREFIX)' $(cargo) build --locked

# Much of each build is one compiler process.
two_jobs = $(if $(findstring jobserver,$(MAKEFLAGS)),,-j2)

MAKEFLAGS += --no-print-directory
.PHONY: all demo test lint install uninstall deb bench conformance headers clean \
        have-tools test-suite test-installed lua$(LUA) lua$(LUA)-c++

all:
	@$(MAKE) $(two_jobs) $(LIBRARIES)

have-tools:
	@command -v $(firstword $(CARGO)) >/dev/null || { echo "$(CARGO): not found; install Rust 1.95 or later" >&2; exit 1; }
	@for tool in $(firstword $(CC)) $(foreach tool,AR LD OBJCOPY READELF,$(firstword $($(tool)))); do \
	    command -v $$tool >/dev/null || { echo "$$tool: not found; install a C compiler and GNU binutils" >&2; exit 1; }; \
	done

lua$(LUA): have-tools
	$(build) --release $(call features,$(LUA),cli)
	@mkdir -p $(OUT)
	@cp -f $(addprefix $(CARGO_TARGET_DIR)/release/,lua luac perilune-run) $(OUT)
	@scripts/link-library.sh $(CARGO_TARGET_DIR)/release/libperilune.a $(LUA) $@ $(OUT) \
	    '$(CC)' $(LDFLAGS) $(SYSTEM_LIBS)

lua$(LUA)-c++: have-tools
	$(build) --profile cxx --lib $(call features,$(LUA),cxx)
	@scripts/link-library.sh $(CARGO_TARGET_DIR)/cxx/libperilune.a $(LUA) $@ $(OUT) \
	    '$(CXX)' $(LDFLAGS) $(SYSTEM_LIBS)

demo: lua$(LUA)
	$(CC) -O2 -Wall -Wextra -Werror -Iinclude/lua$(LUA) examples/demo.c -o $(OUT)/demo \
	    -L$(OUT) -llua$(LUA) -Wl,-rpath,'$$ORIGIN'
	@$(OUT)/demo

# An unwritable prefix is found before the build.
install: have-tools
	@for directory in bin lib/pkgconfig include/lua$(LUA) share/man/man1; do \
	    install -d '$(ROOT)'/$$directory || exit 1; \
	done
	@$(MAKE) all
	$(INSTALL_PROGRAM) $(OUT)/lua '$(ROOT)/bin/lua$(LUA)'
	$(INSTALL_PROGRAM) $(OUT)/luac '$(ROOT)/bin/luac$(LUA)'
	$(INSTALL_PROGRAM) $(OUT)/perilune-run '$(ROOT)/bin'
	install -m 644 $(addprefix include/lua$(LUA)/,$(HEADERS)) '$(ROOT)/include/lua$(LUA)'
	install -m 644 $(LIBRARIES:%=$(OUT)/lib%.a) '$(ROOT)/lib'
	$(INSTALL_PROGRAM) -m 644 $(LIBRARIES:%=$(OUT)/lib%.so.0) '$(ROOT)/lib'
	@set -e; for name in $(LIBRARIES); do \
	    ln -sf lib$$name.so.0 '$(ROOT)'/lib/lib$$name.so; \
	    case $$name in *++) runtime='-lstdc++ ';; *) runtime=;; esac; \
	    sed -e 's|@PREFIX@|$(PREFIX)|; s|@LUA@|$(LUA)|g; s|@RELEASE@|$(RELEASE)|' \
	        -e "s|@NAME@|$$name|; s|@LIBS@|$$runtime$(SYSTEM_LIBS)|" \
	        packaging/lua.pc.in >'$(ROOT)'/lib/pkgconfig/$$name.pc; \
	done
	@set -e; for name in lua luac; do \
	    sed 's|@LUA@|$(LUA)|g; s|@LUA_@|$(subst .,_,$(LUA))|g' docs/man/$$name.1 \
	        >'$(ROOT)'/share/man/man1/$${name}$(LUA).1; \
	done
	install -m 644 docs/man/perilune-run.1 '$(ROOT)/share/man/man1'

# What the versions share goes with the last of them.
uninstall:
	rm -f $(foreach name,lua$(LUA) luac$(LUA),'$(ROOT)/bin/$(name)' '$(ROOT)/share/man/man1/$(name).1')
	rm -f $(foreach name,lua$(LUA) lua$(LUA)-c++,'$(ROOT)/lib/pkgconfig/$(name).pc' \
	    $(foreach suffix,a so so.0,'$(ROOT)/lib/lib$(name).$(suffix)'))
	rm -f $(HEADERS:%='$(ROOT)/include/lua$(LUA)/%')
	[ ! -d '$(ROOT)/include/lua$(LUA)' ] || rmdir '$(ROOT)/include/lua$(LUA)'
	$(VERSIONS:%=[ -e '$(ROOT)/include/lua%/perilune.h' ] ||) \
	    rm -f '$(ROOT)/bin/perilune-run' '$(ROOT)/share/man/man1/perilune-run.1'

deb:
	@MAKE='$(MAKE)' scripts/make-deb.sh $(CARGO_TARGET_DIR) $(VERSIONS)

lint: have-tools
	$(cargo) fmt --check
	$(cargo) clippy --locked --all-targets $(call features,5.5,cli stress api-check) -- -D warnings
	$(cargo) clippy --locked --all-targets $(call features,5.4,cli cxx) -- -D warnings
	$(cargo) clippy --locked --no-default-features --features lua55 -- -D warnings
	$(cargo) fmt --check --manifest-path fuzz/Cargo.toml
	$(cargo) clippy --locked --manifest-path fuzz/Cargo.toml --no-default-features --features lua55 -- -D warnings

test: have-tools
	@scripts/ensure-packages.sh packaging/test-packages.txt
	@$(MAKE) $(two_jobs) test-suite test-installed

# Debian's programs run on 5.4, so the builds that only tests use are tried on 5.5.
test-suite:
	$(cargo) test --locked $(call features,5.5,cli stress api-check portable) -- --include-ignored
	$(cargo) test --locked $(call features,5.4,cli stress) -- --include-ignored

# The prefix is that of `make deb`, so that one build serves both.
test-installed:
	rm -rf $(STAGE)
	@set -e; for version in $(VERSIONS); do \
	    $(MAKE) -s install LUA=$$version PREFIX=/opt/perilune DESTDIR=$(STAGE); \
	done
	tests/packaging/run.sh $(STAGE) /opt/perilune

bench: have-tools
	@scripts/ensure-packages.sh packaging/bench-packages.txt
	$(cargo) bench --locked --profile dev --bench runner $(call features,$(LUA)) -- $(BENCH)

conformance:
	@[ -f '$(TESTES)/all.lua' ] || { echo "TESTES must name the official suite's directory, which holds all.lua" >&2; exit 1; }
	@$(MAKE) lua$(LUA)
	@scripts/conformance.sh $(OUT)/lua '$(TESTES)'

headers: have-tools
	PERILUNE_WRITE_HEADERS=1 $(cargo) test --test suite generated_headers::are_up_to_date

clean:
	$(cargo) clean
