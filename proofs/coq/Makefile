# From a clone, `make install` does what `certlra install-coq` does. `make` only builds.

BUILD ?= ../../build/coq
SOURCES = ../../certlra/coq

all install: $(BUILD)/CoqMakefile
	$(MAKE) -C $(BUILD) -f CoqMakefile all
	$(if $(filter install,$@),$(MAKE) -C $(BUILD) -f CoqMakefile install)

$(BUILD)/CoqMakefile: $(SOURCES)/_CoqProject $(wildcard $(SOURCES)/theories/*.v $(SOURCES)/plugin/*)
	rm -rf $(BUILD)/theories $(BUILD)/plugin
	mkdir -p $(BUILD)
	cp -R $(SOURCES)/_CoqProject $(SOURCES)/theories $(SOURCES)/plugin $(BUILD)
	cd $(BUILD) && coq_makefile -f _CoqProject -o CoqMakefile

.PHONY: all install
