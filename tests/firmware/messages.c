/* Asks for messages by text and by key, in a language that it chooses at run time. */
#include "board.h"

static int language;
#define TR_LANGUAGE language
#include "tr.h"

static const int odd_text = TR_INDEX("*/ ?\?/ \"25 °C\"\t" "\\1\n");

static void put_cell(const char *text)
{
    put_text(text);
    board_put('|');
}

void program(void)
{
    char out[TR_MAX_SIZE + 1];
    for (language = 0; language < TR_LANGUAGES; language++) {
        const char *door = _("Door open"), *verb = _("Open"), *state = TR_TEXT_IN("state", "Open");
        put_cell(door);
        put_cell(verb);
        put_cell(state);
        put_cell(tr_text(TR_COUNT_KEY, out, sizeof out));
        put_cell(tr_text(TR_D_FILE + 2, out, sizeof out));
        if (language == TR_LANGUAGE_RU) put_text(tr_text((size_t)odd_text, out, sizeof out));
        board_put('\n');
    }
}
