/* The Cortex-M0 of a micro:bit under QEMU, with no libc. It prints and ends by semihosting. */
#include "board.h"

enum { WRITE_CHARACTER = 0x03, EXIT = 0x18, EXIT_DONE = 0x20026, EXIT_FAULT = 0x20023 };

static void ask_host(uint32_t request, uintptr_t argument)
{
    register uint32_t r0 __asm__("r0") = request;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}

void board_put(char character)
{
    ask_host(WRITE_CHARACTER, (uintptr_t)&character);
}

/* SysTick counts down at 16 MHz. With `-icount shift=6` an instruction takes 64 ns, or 128/125 ticks. */
#define SYSTICK ((volatile uint32_t *)0xE000E010)
enum { CONTROL, RELOAD, CURRENT, FULL = 0xFFFFFF };

void board_start_clock(void)
{
    SYSTICK[RELOAD] = FULL;
    SYSTICK[CURRENT] = 0;
    SYSTICK[CONTROL] = 5;
}

uint32_t board_clock(void)
{
    return (FULL - SYSTICK[CURRENT]) * 125 / 128;
}

/* QEMU loads initialised data straight into RAM, and clears the rest. */
static void reset(void)
{
    program();
    ask_host(EXIT, EXIT_DONE);
}

static void fault(void)
{
    ask_host(EXIT, EXIT_FAULT);
}

/* The top of the stack, and then the handlers. */
__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = {
    (void (*)(void))0x20004000, reset, fault, fault};
