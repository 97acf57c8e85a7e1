#ifndef BOARD_H
#define BOARD_H

/* The board calls this after a reset, and ends the emulator with its result. */
int run(void);

void print(const char *text);

/* A number that is not negative, with so many decimals. */
void print_number(float value, int decimals);

#endif
