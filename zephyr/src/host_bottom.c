/* SPDX-License-Identifier: Apache-2.0 */

#define _GNU_SOURCE

#include "host_bottom.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

void gust_host_write(bool is_error, const uint8_t *text, size_t length)
{
	FILE *stream = is_error ? stderr : stdout;

	fwrite(text, 1, length, stream);
	if (memchr(text, '\n', length) != NULL) {
		fflush(stream);
	}
}

uint64_t gust_host_seed(void)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return ((uint64_t)now.tv_sec << 30 | now.tv_nsec) ^ (uint64_t)getpid() << 40;
}

void gust_host_default_signals(void)
{
	signal(SIGINT, SIG_DFL);
	signal(SIGTERM, SIG_DFL);
}

static int terminal_input = STDIN_FILENO;
static FILE *pty;

bool gust_host_open_pty(void)
{
	int ours = posix_openpt(O_RDWR | O_NOCTTY);
	struct termios settings;

	if (ours < 0 || grantpt(ours) != 0 || unlockpt(ours) != 0) {
		return false;
	}

	/* Held open for good, so that clients may come and go. */
	int theirs = open(ptsname(ours), O_RDWR | O_NOCTTY);

	if (theirs < 0 || tcgetattr(theirs, &settings) != 0) {
		return false;
	}
	cfmakeraw(&settings);
	pty = fdopen(ours, "w");
	terminal_input = ours;
	fprintf(stderr, "gust: tty0 is on %s\n", ptsname(ours));
	return pty != NULL && tcsetattr(theirs, TCSANOW, &settings) == 0;
}

void gust_host_terminal_write(const uint8_t *bytes, size_t count)
{
	FILE *stream = pty != NULL ? pty : stdout;

	fwrite(bytes, 1, count, stream);
	fflush(stream);
}

int gust_host_terminal_read(uint8_t *bytes, size_t limit)
{
	struct pollfd input = {.fd = terminal_input, .events = POLLIN};

	if (limit == 0 || poll(&input, 1, 0) <= 0) {
		return 0;
	}

	ssize_t count = read(terminal_input, bytes, limit);

	return count > 0 ? (int)count : -1;
}

/* Reads to the end, so that a pipe will do as well as a file. */
static bool read_all(FILE *file, uint8_t **contents, size_t *size)
{
	*size = 0;
	for (size_t capacity = 4096; !feof(file); capacity *= 2) {
		uint8_t *larger = realloc(*contents, capacity);

		if (larger == NULL) {
			return false;
		}
		*contents = larger;
		*size += fread(larger + *size, 1, capacity - *size, file);
		if (ferror(file)) {
			return false;
		}
	}
	return true;
}

const uint8_t *gust_host_read_file(const char *path, size_t path_length, size_t *size,
				   const char **failure)
{
	static uint8_t *contents;

	*failure = NULL;
	if (memchr(path, '\0', path_length) != NULL) {
		return NULL;
	}

	char *terminated = strndup(path, path_length);
	FILE *file = terminated != NULL ? fopen(terminated, "rb") : NULL;
	bool is_read = file != NULL && read_all(file, &contents, size);

	if (!is_read && errno != ENOENT && errno != ENOTDIR && errno != EISDIR &&
	    errno != ENAMETOOLONG) {
		*failure = strerror(errno);
	}
	if (file != NULL) {
		fclose(file);
	}
	free(terminated);
	return is_read ? contents : NULL;
}
