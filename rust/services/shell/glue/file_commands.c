/* SPDX-License-Identifier: Apache-2.0 */

/* The subcommands of js that work on the volume. Paths are as scripts write them. */

#include <gust.h>
#include <zephyr/shell/shell.h>
#include <zephyr/sys/reboot.h>

#include "fs/glue/fs.h"
#include "repl.h"
#include "terminal.h"
#include "startup/glue/volume.h"

/* The file that `js load` is storing. */
static struct {
	struct fs_file_t file;
	struct gust_path path;
	atomic_t is_open;
	int failure;
	bool is_after_return;
} typing;

static const char *describe(int result)
{
	switch (-result) {
	case ENOENT:
		return "no such file or directory";
	case EISDIR:
		return "is a directory";
	case ENOTDIR:
		return "not a directory";
	case ENOTEMPTY:
		return "directory not empty";
	case ENOSPC:
		return "the volume is full";
	case ENAMETOOLONG:
		return "name too long";
	case EINVAL:
		return "not a valid path";
	case EBUSY:
		return "busy";
	default:
		return "the volume cannot be used";
	}
}

static int report(const struct shell *sh, const char *name, int result)
{
	if (result < 0) {
		shell_error(sh, "js: %s: %s", name, describe(result));
	}
	return MIN(result, 0);
}

static int run(const struct shell *sh, size_t argc, char **argv)
{
	struct gust_path path;
	int result = gust_volume_find(argv[1], &path);

	if (result >= 0) {
		gust_stop();
		result = gust_rust_start_file(GUST_SCRIPT_PATH(path.text));
	}
	return report(sh, argv[1], result);
}

static int parse(const struct shell *sh, size_t argc, char **argv)
{
	struct gust_path path;
	int result = report(sh, argv[1], gust_volume_find(argv[1], &path));

	if (result == 0) {
		result = gust_repl_parse(sh, GUST_SCRIPT_PATH(path.text));
	}
	if (result == 0) {
		shell_print(sh, "%s has no syntax errors", argv[1]);
	}
	return result;
}

static int boot(const struct shell *sh, size_t argc, char **argv)
{
	struct gust_path path;
	const char *name = argc > 1 ? argv[1] : "/";
	int result = argc > 1 ? gust_volume_find(name, &path) : gust_volume_mount();

	if (result >= 0) {
		result = gust_rust_set_boot_script(argc > 1 ? GUST_SCRIPT_PATH(path.text) : NULL);
	}
	return report(sh, name, result);
}

static int list(const struct shell *sh, size_t argc, char **argv)
{
	const char *name = argc > 1 ? argv[1] : "/";
	struct gust_path path;
	struct fs_dir_t directory;
	struct fs_dirent entry;
	int result = gust_volume_resolve(name, &path);

	fs_dir_t_init(&directory);
	if (result == 0) {
		result = fs_opendir(&directory, path.text);
	}
	if (result < 0) {
		return report(sh, name, result);
	}
	while ((result = fs_readdir(&directory, &entry)) == 0 && entry.name[0] != '\0') {
		if (entry.type == FS_DIR_ENTRY_DIR) {
			shell_print(sh, "%8s %s/", "", entry.name);
		} else {
			shell_print(sh, "%8zu %s", entry.size, entry.name);
		}
	}
	fs_closedir(&directory);
	return report(sh, name, result);
}

static int print_file(const struct shell *sh, size_t argc, char **argv)
{
	struct gust_path path;
	struct fs_file_t file;
	char text[64];
	char last = '\n';
	int result = gust_volume_find(argv[1], &path);

	if (result >= 0) {
		result = gust_volume_open(&file, path.text);
	}
	if (result < 0) {
		return report(sh, argv[1], result);
	}
	while ((result = fs_read(&file, text, sizeof(text))) > 0) {
		for (int i = 0; i < result; i++) {
			shell_fprintf_normal(sh, "%c", text[i]);
		}
		last = text[result - 1];
	}
	fs_close(&file);
	if (last != '\n') {
		shell_fprintf_normal(sh, "\n");
	}
	return report(sh, argv[1], result);
}

static int show_size(const struct shell *sh, size_t argc, char **argv)
{
	struct gust_path path;
	int size = gust_volume_find(argv[1], &path);

	if (size >= 0) {
		shell_print(sh, "%8d %s", size, argv[1]);
	}
	return report(sh, argv[1], size);
}

static int remove_file(const struct shell *sh, size_t argc, char **argv)
{
	struct gust_path path;
	int result = gust_volume_resolve(argv[1], &path);

	return report(sh, argv[1], result < 0 ? result : fs_unlink(path.text));
}

static int move(const struct shell *sh, size_t argc, char **argv)
{
	struct gust_path from;
	struct gust_path to;
	int result = gust_volume_find(argv[1], &from);

	if (result < 0 && result != -EISDIR) {
		return report(sh, argv[1], result);
	}
	result = gust_volume_resolve(argv[2], &to);
	return report(sh, argv[2], result < 0 ? result : fs_rename(from.text, to.text));
}

static int erase(const struct shell *sh, size_t argc, char **argv)
{
	gust_stop();

	int result = report(sh, "/", gust_volume_erase());

	if (result == 0 && IS_ENABLED(CONFIG_REBOOT)) {
		sys_reboot(SYS_REBOOT_COLD);
	}
	return result;
}

/* A file of that name is replaced only once all of the new one is stored. */
static void finish_typing(const struct shell *sh, bool is_wanted)
{
	int closed = fs_close(&typing.file);
	int result = typing.failure < 0 ? typing.failure : closed;

	if (result == 0 && is_wanted) {
		result = fs_rename(GUST_TYPED_FILE, typing.path.text);
	}
	gust_volume_remove(GUST_TYPED_FILE);
	shell_fprintf_normal(sh, "\n");
	if (report(sh, GUST_SCRIPT_PATH(typing.path.text), result) == 0) {
		shell_print(sh, "%s", is_wanted ? "saved" : "cancelled");
	}
	atomic_clear(&typing.is_open);
	gust_terminal_end_bypass(sh);
}

static void take_typed(const struct shell *sh, uint8_t *keys, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		char key = keys[i] == '\r' ? '\n' : keys[i];
		bool is_second_half = typing.is_after_return && keys[i] == '\n';

		typing.is_after_return = keys[i] == '\r';
		if (key == GUST_CTRL('Z') || key == GUST_CTRL('X') || key == GUST_CTRL('C')) {
			finish_typing(sh, key == GUST_CTRL('Z'));
			return;
		}
		if (is_second_half || ((uint8_t)key < ' ' && key != '\n' && key != '\t')) {
			continue;
		}
		/* After a failure, the rest of a paste must still not reach the shell. */
		if (typing.failure == 0) {
			typing.failure = gust_volume_write(&typing.file, &key, 1);
		}
		shell_fprintf_normal(sh, "%c", key);
	}
}

static int load(const struct shell *sh, size_t argc, char **argv)
{
	if (atomic_set(&typing.is_open, true)) {
		return report(sh, argv[1], -EBUSY);
	}

	int result = gust_volume_find(argv[1], &typing.path);

	if (result >= 0 || result == -ENOENT) {
		result = gust_volume_create(&typing.file, GUST_TYPED_FILE);
	}
	if (result < 0) {
		atomic_clear(&typing.is_open);
		return report(sh, argv[1], result);
	}
	typing.failure = 0;
	typing.is_after_return = true;
	shell_print(sh, "Type or paste the file. Ctrl-Z saves, Ctrl-X cancels.");
	shell_set_bypass(sh, take_typed);
	return 0;
}

SHELL_SUBCMD_ADD((js), boot, NULL, "[FILE]: run this file at every start, or none", boot, 1, 1);
SHELL_SUBCMD_ADD((js), cat, NULL, "FILE: print a file", print_file, 2, 0);
SHELL_SUBCMD_ADD((js), du, NULL, "FILE: show its size", show_size, 2, 0);
SHELL_SUBCMD_ADD((js), erase, NULL, "Wipe the volume, and restart", erase, 1, 0);
SHELL_SUBCMD_ADD((js), load, NULL, "FILE: store what is typed", load, 2, 0);
SHELL_SUBCMD_ADD((js), ls, NULL, "[DIRECTORY]: list files", list, 1, 1);
SHELL_SUBCMD_ADD((js), mv, NULL, "FROM TO: rename", move, 3, 0);
SHELL_SUBCMD_ADD((js), parse, NULL, "FILE: check its syntax", parse, 2, 0);
SHELL_SUBCMD_ADD((js), rm, NULL, "FILE: delete", remove_file, 2, 0);
SHELL_SUBCMD_ADD((js), run, NULL, "FILE: run it, in place of the current script", run, 2, 0);
