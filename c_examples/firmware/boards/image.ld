/* The build defines flash_start, ram_start and ram_size. */
ENTRY(reset)

MEMORY {
    FLASH (rx) : ORIGIN = flash_start, LENGTH = 256K
    RAM (rw) : ORIGIN = ram_start, LENGTH = ram_size
}

SECTIONS {
    .text : { KEEP(*(.start)) *(.text .text.* .rodata .rodata.* .srodata .srodata.*) } > FLASH
    .ARM.exidx : { *(.ARM.exidx*) } > FLASH
    .data : ALIGN(4) { data_start = .; *(.data .data.* .sdata .sdata.*) . = ALIGN(4); data_end = .; } > RAM AT > FLASH
    .bss : { *(.bss .bss.* .sbss .sbss.* COMMON) . = ALIGN(4); bss_end = .; } > RAM
    data_in_flash = LOADADDR(.data);
    stack_top = ORIGIN(RAM) + LENGTH(RAM);
    ASSERT(bss_end + 2560 <= stack_top, "no room for the stack")
}
