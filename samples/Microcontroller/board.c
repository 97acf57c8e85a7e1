/* Start-up code for a Cortex-M4, and a console through the debugger's semihosting calls. */
#include "board.h"

enum { WRITE_STRING = 0x04, EXIT = 0x18, STOPPED_WELL = 0x20026, STOPPED_BADLY = 0x20023 };

static void ask_debugger(int operation, const void *argument)
{
    __asm__ volatile("mov r0, %0; mov r1, %1; bkpt 0xAB" : : "r"(operation), "r"(argument) : "r0", "r1", "memory");
}

void print(const char *text)
{
    ask_debugger(WRITE_STRING, text);
}

void print_number(float value, int decimals)
{
    char text[16];
    char *first = text + sizeof text - 1;
    for (int i = 0; i < decimals; i++)
    {
        value *= 10;
    }

    *first = '\0';
    for (unsigned digits = (unsigned)(value + 0.5f), place = 0; digits > 0 || (int)place <= decimals; digits /= 10, place++)
    {
        if (place > 0 && (int)place == decimals)
        {
            *--first = '.';
        }

        *--first = (char)('0' + digits % 10);
    }

    print(first);
}

static void fault(void)
{
    print("The processor faulted.\n");
    ask_debugger(EXIT, (const void *)STOPPED_BADLY);
}

void board_reset(void)
{
    /* The floating-point unit is off after a reset. */
    *(volatile unsigned *)0xE000ED88 |= 0xFu << 20;
    __asm__ volatile("dsb; isb");
    ask_debugger(EXIT, run() == 0 ? (const void *)STOPPED_WELL : (const void *)STOPPED_BADLY);
}

/* They follow the first word, the top of the stack, which board.ld writes. */
__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = { board_reset, fault, fault };
