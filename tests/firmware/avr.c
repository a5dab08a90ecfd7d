/* An ATmega under simavr, which prints what the UART sends, and ends if the CPU sleeps for good. */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>

#include "board.h"

void board_put(char character)
{
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = (uint8_t)character;
}

void board_start_clock(void)
{
    TCCR1B = 1 << CS11 | 1 << CS10; /* TCNT1 ticks once in 64 cycles. */
    TCNT1 = 0;
}

uint32_t board_clock(void)
{
    return 64 * (uint32_t)TCNT1;
}

int main(void)
{
    UCSR0B = 1 << TXEN0;
    program();
    cli();
    sleep_mode();
    return 0;
}
