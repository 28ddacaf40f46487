/* The memory of qemu's mps2-an386, which starts as zeros. The program has no data with other first values. */
ENTRY(reset)
SECTIONS {
    .text 0 : { KEEP(*(.vectors)) *(.text*) *(.rodata*) }
    .data : { *(.data*) }
    .bss 0x20000000 : { *(.bss*) }
    /DISCARD/ : { *(.ARM.exidx*) *(.ARM.extab*) }
}
ASSERT(SIZEOF(.data) == 0, "nothing copies first values into memory")
