# The library on AArch64 and on a Cortex-M4, both under qemu. .ci/run has the packages that this needs.

include ../../packaging/build.mk

OUT := $(BUILD)/arm
HERE := $(ROOT)/ffi-tests
C_FLAGS := $(C_WARNINGS) -O1 -I"$(ROOT)/include"
AARCH64 := aarch64-unknown-linux-gnu
CORTEX := thumbv7em-none-eabihf
QEMU := qemu-aarch64 -L /usr/aarch64-linux-gnu
CROSS_CC := aarch64-linux-gnu-gcc
SEALED := "$(OUT)/aarch64.a" $(SYSTEM_LIBS)

.PHONY: all aarch64 counts cortex-m4 library
all: aarch64 counts cortex-m4
	@echo "arm tests passed"

library:
	@mkdir -p "$(OUT)"
	cd "$(ROOT)" && CARGO_TARGET_DIR="$(OUT)" $(call cargo_for,$(AARCH64),std) rustc --release --lib --features ffi \
	    --crate-type staticlib --target $(AARCH64)
	LD=aarch64-linux-gnu-ld OBJCOPY=aarch64-linux-gnu-objcopy NM=aarch64-linux-gnu-nm AR=aarch64-linux-gnu-ar \
	    sh "$(ROOT)/packaging/seal.sh" "$(OUT)/$(AARCH64)/release/liblebwohl.a" "$(OUT)/aarch64.a"
	$(CROSS_CC) $(C_FLAGS) "$(HERE)/arm/bits.c" $(SEALED) -o "$(OUT)/bits"

aarch64: library
	@$(MAKE) --no-print-directory -C "$(ROOT)" all
	cd "$(OUT)" && for name in physics refusals traps guest; do echo "test $$name on AArch64" && \
	    $(CROSS_CC) $(C_FLAGS) -DEMULATED "$(HERE)/c/$$name.c" $(SEALED) -o $$name && $(QEMU) ./$$name "$(ROOT)/tests/data" || exit; \
	done
ifeq ($(shell grep -qw fma /proc/cpuinfo && grep -qw avx2 /proc/cpuinfo && echo yes),yes)
	cd "$(OUT)" && $(CC) $(C_FLAGS) "$(HERE)/arm/bits.c" "$(LIB)/liblebwohl.a" $(SYSTEM_LIBS) -o native && \
	./native write from-x86 && $(QEMU) ./bits check from-x86 && $(QEMU) ./bits write from-arm && ./native check from-arm
else
	@echo "skipped the comparison of bits: it needs an x86 processor with AVX2 and FMA"
endif

# qemu logs each instruction that it runs. The lattice has 256 times eight sites.
SINGLE := $(if $(shell qemu-aarch64 -h | grep one-insn-per-tb),-one-insn-per-tb,-singlestep)
counts: library
	@cd "$(OUT)" && run() { $(QEMU) $(SINGLE) -d exec,nochain ./bits count $$1 $$2 2>&1 | wc -l; } && number=0 && \
	for name in 32123 conic metropolis overrelax; do \
	    echo "$$name: $$((($$(run $$number 6) - $$(run $$number 2)) / 1024)) instructions for eight sites"; number=$$((number + 1)); \
	done

# The small build must fit a flash of 128 kB, and leave room there for a host's own code.
MOST_FLASH := 112000
cortex-m4:
	@mkdir -p "$(OUT)"
	@for small in 0 1; do \
	    CARGO_TARGET_DIR="$(OUT)" $(MAKE) --no-print-directory -C "$(ROOT)" bare TARGET=$(CORTEX) SMALL=$$small \
	        CARGO="$(call cargo_for,$(CORTEX),core)" && \
	    arm-none-eabi-gcc $(C_FLAGS) -mcpu=cortex-m4 -mfloat-abi=hard -mfpu=fpv4-sp-d16 -ffreestanding -nostdlib -DSMALL=$$small \
	        -Wl,--gc-sections,-z,noexecstack -T "$(HERE)/arm/mps2.ld" "$(ROOT)/examples/cortex-m4.c" "$(OUT)/lib/bare/liblebwohl.a" \
	        -o "$(OUT)/cortex-$$small" && \
	    timeout 300 qemu-system-arm -M mps2-an386 -semihosting -nic none -display none -serial none -monitor none \
	        -kernel "$(OUT)/cortex-$$small" && \
	    arm-none-eabi-objdump -d "$(OUT)/cortex-$$small" | grep -q 'vfma\.f32' && \
	    flash=$$(arm-none-eabi-size "$(OUT)/cortex-$$small" | awk 'NR == 2 { print $$1 }') && echo "flash: $$flash bytes" && \
	    { test $$small = 0 -o $$flash -le $(MOST_FLASH) || ! echo "the small build has $$flash bytes, but may have only" \
	        "$(MOST_FLASH), so that a host's code fits beside it in a flash of 128 kB"; } || exit; \
	done
