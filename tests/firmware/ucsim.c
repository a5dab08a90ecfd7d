/* An 8051, a Z80 or an STM8 under ucsim, which takes commands at one address. */
#include "board.h"

#ifdef __SDCC_mcs51
#define SIMULATOR (*(volatile __xdata char *)0x7FFF)
#else
#define SIMULATOR (*(volatile char *)0x7FFF)
#endif

void board_put(char character)
{
    SIMULATOR = 'w';
    SIMULATOR = character;
}

int main(void)
{
    program();
    SIMULATOR = 's';
    for (;;) {}
}
