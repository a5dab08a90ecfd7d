/* The board is this computer. */
#include <stdio.h>

#include "board.h"

void board_put(char character)
{
    putchar(character);
}

int main(void)
{
    program();
    return 0;
}
