/* An ATmega644 under simavr, which prints what the UART sends, and ends if the CPU sleeps for good. */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>

#include "board.h"

void board_put(char character)
{
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = (uint8_t)character;
}

int main(void)
{
    UCSR0B = 1 << TXEN0;
    program();
    cli();
    sleep_mode();
    return 0;
}
