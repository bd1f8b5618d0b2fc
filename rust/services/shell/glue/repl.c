/* SPDX-License-Identifier: Apache-2.0 */

#include "repl.h"

#include <gust.h>
#include <zephyr/kernel.h>

#include "shell.h"
#include "terminal.h"

#define INTERRUPT_CHECK_PERIOD K_MSEC(20)

#define ESCAPE '\x1b'
#define DELETE '\x7f'

/* What plain mode sends after the mark. */
#define PLAIN_READY      '>'
#define PLAIN_FAILED     '!'
#define PLAIN_INCOMPLETE '+'

static atomic_ptr_t user;

static struct {
	struct gust_question question;
	atomic_t is_waiting;
	/* The run that took it. */
	uint32_t run;
	enum gust_answer answer;
} exchange;

static K_SEM_DEFINE(answered, 0, 1);

static struct {
	char text[CONFIG_GUST_SHELL_INPUT_SIZE];
	size_t length;
	/* Earlier lines of the same statement can no longer be edited. */
	size_t line_start;
	bool has_overflowed;
	bool is_plain;
	bool is_prompting;
	enum { AFTER_TEXT, AFTER_RETURN, AFTER_ESCAPE, IN_SEQUENCE } state;
} input;

const struct gust_question *gust_repl_take_question(void)
{
	if (!atomic_get(&exchange.is_waiting)) {
		return NULL;
	}
	exchange.run = gust_rust_run_number();
	return atomic_clear(&exchange.is_waiting) ? &exchange.question : NULL;
}

void gust_repl_answer(enum gust_answer answer)
{
	exchange.answer = answer;
	k_sem_give(&answered);
}

/* Waits for the answer. If no script is running, an empty one is started to give it. */
static enum gust_answer ask(const struct shell *sh, const char *text, size_t length, bool is_path)
{
	exchange.question = (struct gust_question){(const uint8_t *)text, length, is_path};
	k_sem_reset(&answered);
	atomic_set(&exchange.is_waiting, true);

	while (true) {
		if (atomic_get(&exchange.is_waiting)) {
			gust_start_text("repl", "", 0);
			gust_rust_wake();
		}
		if (k_sem_take(&answered, INTERRUPT_CHECK_PERIOD) == 0) {
			return exchange.answer;
		}
		if (gust_terminal_is_interrupted(sh)) {
			atomic_clear(&exchange.is_waiting);
			gust_stop();
			break;
		}
		if (!atomic_get(&exchange.is_waiting) &&
		    (!gust_is_running() || gust_rust_run_number() != exchange.run)) {
			break;
		}
	}
	if (k_sem_take(&answered, K_NO_WAIT) == 0) {
		return exchange.answer;
	}
	shell_print(sh, "gust: the script has ended, and its variables with it");
	return GUST_ANSWER_FAILED;
}

static bool claim(const struct shell *sh)
{
	if (!atomic_ptr_cas(&user, NULL, (void *)sh)) {
		shell_error(sh, "js: another shell is using the REPL");
		return false;
	}
	return true;
}

static void release(void)
{
	input.is_plain = false;
	input.is_prompting = false;
	atomic_ptr_clear(&user);
}

const struct shell *gust_repl_shell(void)
{
	return atomic_ptr_get(&user);
}

bool gust_repl_is_plain(const struct shell *sh)
{
	return sh == gust_repl_shell() && input.is_plain;
}

void gust_repl_draw_prompt(const struct shell *sh)
{
	if (sh == gust_repl_shell() && input.is_prompting) {
		shell_fprintf_normal(sh, "\r%s%.*s", input.line_start == 0 ? "js> " : "... ",
				     (int)(input.length - MIN(input.line_start, input.length)),
				     &input.text[input.line_start]);
	}
}

static void prompt(const struct shell *sh, enum gust_answer last)
{
	/* A program sends the whole statement again. */
	if (last != GUST_ANSWER_INCOMPLETE || input.is_plain) {
		input.length = 0;
	}
	input.line_start = input.length;
	input.has_overflowed = false;
	input.is_prompting = !input.is_plain;
	if (input.is_plain) {
		static const char marks[] = {
			[GUST_ANSWER_DONE] = PLAIN_READY,
			[GUST_ANSWER_FAILED] = PLAIN_FAILED,
			[GUST_ANSWER_INCOMPLETE] = PLAIN_INCOMPLETE,
		};

		shell_fprintf_normal(sh, "%c%c", GUST_REPL_MARK, marks[last]);
	}
	gust_repl_draw_prompt(sh);
}

static void echo(const struct shell *sh, const char *text)
{
	if (!input.is_plain) {
		shell_fprintf_normal(sh, "%s", text);
	}
}

static void add(char character)
{
	if (input.length < sizeof(input.text)) {
		input.text[input.length++] = character;
	} else {
		input.has_overflowed = true;
	}
}

static void erase_character(const struct shell *sh)
{
	if (input.length == input.line_start) {
		return;
	}
	/* All but the first byte of a character in UTF-8 start with these two bits. */
	do {
		input.length--;
	} while (input.length > input.line_start && (input.text[input.length] & 0xc0) == 0x80);
	echo(sh, "\b \b");
}

static void submit(const struct shell *sh)
{
	input.is_prompting = false;
	echo(sh, "\n");
	add('\n');
	if (input.has_overflowed) {
		shell_print(
			sh,
			"gust: the input is over CONFIG_GUST_SHELL_INPUT_SIZE, which is %d bytes",
			CONFIG_GUST_SHELL_INPUT_SIZE);
		prompt(sh, GUST_ANSWER_FAILED);
	} else if (input.length == 1) {
		prompt(sh, GUST_ANSWER_DONE);
	} else {
		prompt(sh, ask(sh, input.text, input.length, false));
	}
}

/* Whether this is part of what an arrow key sends, or the second half of a line's ending. */
static bool is_ignored(char key)
{
	bool is_in_sequence = input.state == AFTER_ESCAPE || input.state == IN_SEQUENCE;
	bool is_ending = input.state == AFTER_RETURN && key == '\n';

	if (key == ESCAPE) {
		input.state = AFTER_ESCAPE;
		return true;
	}
	if (is_in_sequence && key >= ' ') {
		bool goes_on = input.state == AFTER_ESCAPE ? key == '[' || key == 'O' : key < '@';

		input.state = goes_on ? IN_SEQUENCE : AFTER_TEXT;
		return true;
	}
	input.state = key == '\r' ? AFTER_RETURN : AFTER_TEXT;
	return is_ending;
}

static void take_key(const struct shell *sh, char key)
{
	if (key == GUST_CTRL('D') || key == GUST_CTRL('X')) {
		release();
		shell_fprintf_normal(sh, "\n");
		gust_terminal_end_bypass(sh);
	} else if (key == GUST_CTRL('C')) {
		/* A program would take a second mark for the answer to its next question. */
		if (!input.is_plain) {
			echo(sh, "\n");
			prompt(sh, GUST_ANSWER_DONE);
		}
	} else if (input.is_plain ? key == '\0' : key == '\r' || key == '\n') {
		submit(sh);
	} else if (input.is_plain) {
		add(key);
	} else if (key == '\b' || key == DELETE) {
		erase_character(sh);
	} else if ((uint8_t)key >= ' ' || key == '\t') {
		add(key);
		echo(sh, (char[]){key, '\0'});
	}
}

static void take_keys(const struct shell *sh, uint8_t *keys, size_t count)
{
	for (size_t i = 0; i < count && sh == gust_repl_shell(); i++) {
		if (input.is_plain || !is_ignored(keys[i])) {
			take_key(sh, keys[i]);
		}
	}
}

static int ask_once(const struct shell *sh, const char *text, bool is_path)
{
	if (!claim(sh)) {
		return -EBUSY;
	}

	enum gust_answer answer = ask(sh, text, strlen(text), is_path);

	release();
	if (answer == GUST_ANSWER_INCOMPLETE) {
		shell_error(sh, "js: the statement is not complete");
	}
	return answer == GUST_ANSWER_DONE ? 0 : -EINVAL;
}

int gust_repl_parse(const struct shell *sh, const char *path)
{
	return ask_once(sh, path, true);
}

int gust_repl_command(const struct shell *sh, size_t argc, char **argv)
{
	bool is_plain = argc > 1 && strcmp(argv[1], "--plain") == 0;

	if (argc > 1 && argv[1][0] != '\0' && !is_plain) {
		return ask_once(sh, argv[1], false);
	}
	if (!claim(sh)) {
		return -EBUSY;
	}
	input.is_plain = is_plain;
	input.state = AFTER_RETURN;
	echo(sh, "Ctrl-D leaves. Ctrl-C stops a busy script.\n");
	shell_set_bypass(sh, take_keys);
	prompt(sh, GUST_ANSWER_DONE);
	return 0;
}
