# make install, uninstall   under $(DESTDIR)$(PREFIX)
# make dist, deb            a tarball of the sources, or a Debian package, in $(BUILD)

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
DOCDIR ?= $(DATADIR)/doc/kkt
BASHDIR ?= $(DATADIR)/bash-completion/completions
ZSHDIR ?= $(DATADIR)/zsh/site-functions
INSTALL ?= install

COMPLETIONS := $(BUILD)/bash/kkt $(BUILD)/zsh/_kkt
SWEEP_SCRIPTS := $(addprefix scripts/,sweep-parallel sweep-slurm sweep-inputs merge-shards)
example_files = $(foreach kind,json csv nl row col mod c py awk,$(wildcard $(1)/*.$(kind)))

# All that is installed, as calls of $(1) with a mode, a folder and files. A folder comes before
# the one that holds it.
define INSTALLED
$(call $(1),755,$(BINDIR),$(BUILD)/kkt)
$(call $(1),644,$(INCLUDEDIR),include/kkt_hook.h)
$(call $(1),644,$(MANDIR)/man1,$(wildcard man/*.1))
$(call $(1),644,$(MANDIR)/man5,$(wildcard man/*.5))
$(call $(1),644,$(BASHDIR),$(BUILD)/bash/kkt)
$(call $(1),644,$(ZSHDIR),$(BUILD)/zsh/_kkt)
$(call $(1),644,$(DOCDIR)/docs,$(wildcard docs/*.md docs/*.svg))
$(call $(1),644,$(DOCDIR),README.md)
$(call $(1),644,$(DATADIR)/kkt/problems/hooks,$(call example_files,problems/hooks))
$(call $(1),644,$(DATADIR)/kkt/problems/tables,$(wildcard problems/tables/*))
$(call $(1),644,$(DATADIR)/kkt/problems,$(call example_files,problems))
$(call $(1),755,$(DATADIR)/kkt/scripts,$(SWEEP_SCRIPTS))
$(call $(1),644,$(DATADIR)/kkt/scripts,scripts/shards.bash)
$(call $(1),644,$(DATADIR)/kkt,schema/kkt-problem.schema.json)
endef

# Folders that exist keep their modes, and only kkt's own are removed, once they are empty.
put_files = umask 022 && mkdir -p "$(DESTDIR)$(2)" && $(INSTALL) -m $(1) $(3) "$(DESTDIR)$(2)"
is_own_folder = $(findstring $(DOCDIR),$(1))$(findstring $(DATADIR)/kkt,$(1))
remove_files = rm -f $(foreach name,$(notdir $(3)),"$(DESTDIR)$(2)/$(name)") \
    $(if $(call is_own_folder,$(2)),&& { rmdir "$(DESTDIR)$(2)" 2>/dev/null || true; })

.PHONY: install uninstall dist deb

install: $(BUILD)/kkt $(COMPLETIONS)
	$(call INSTALLED,put_files)
	scripts/relink-docs "$(DESTDIR)$(DOCDIR)" "$(DESTDIR)$(DATADIR)/kkt" "$(DESTDIR)$(MANDIR)" \
	    "$(DESTDIR)$(INCLUDEDIR)"

uninstall:
	$(call INSTALLED,remove_files)

$(COMPLETIONS): $(BUILD)/kkt
	@mkdir -p $(@D)
	$(BUILD)/kkt completion $(notdir $(@D)) > $@

dist:
	@scripts/make-dist $(VERSION) $(BUILD)

deb: $(BUILD)/kkt $(COMPLETIONS)
	@$(PACKAGES) check deb
	@rm -rf $(BUILD)/deb
	@$(MAKE) -s --no-print-directory install DESTDIR=$(BUILD)/deb/debian/kkt PREFIX=/usr \
	    ZSHDIR=/usr/share/zsh/vendor-completions
	@scripts/make-deb $(VERSION) $(BUILD)/deb $(BUILD) $(if $(STATIC),$(ARCHIVES))
