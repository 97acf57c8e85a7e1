/* The Arm MPS2 board with the AN386 image, a Cortex-M4. The program keeps all its variables on the stack. */
MEMORY
{
    flash (rx) : ORIGIN = 0x00000000, LENGTH = 64K
    ram (rw)   : ORIGIN = 0x20000000, LENGTH = 4K
}

ENTRY(board_reset)

SECTIONS
{
    .text : { LONG(ORIGIN(ram) + LENGTH(ram)) KEEP(*(.vectors)) *(.text*) *(.rodata*) } > flash
    .data : { *(.data*) *(.bss*) } > ram
}

ASSERT(SIZEOF(.data) == 0, "board.c sets up no static variables")
