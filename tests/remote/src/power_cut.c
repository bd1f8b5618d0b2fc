/* SPDX-License-Identifier: Apache-2.0 */

/*
 * Cuts the power partway through the nth write or erase of flash, for --cut-at=n. The linker sends
 * littlefs's calls here, and the flash file keeps what was written.
 */

#include <cmdline.h>
#include <nsi_main.h>
#include <posix_native_task.h>
#include <zephyr/shell/shell.h>
#include <zephyr/storage/flash_map.h>

#define EXIT_POWER_CUT 77

int __real_flash_area_write(const struct flash_area *area, off_t offset, const void *bytes,
			    size_t count);
int __real_flash_area_flatten(const struct flash_area *area, off_t offset, size_t count);

static uint32_t cut_at;
static uint32_t percent_done;
static uint32_t operations;

int __wrap_flash_area_write(const struct flash_area *area, off_t offset, const void *bytes,
			    size_t count)
{
	if (++operations == cut_at) {
		__real_flash_area_write(area, offset, bytes, count * percent_done / 100);
		nsi_exit(EXIT_POWER_CUT);
	}
	return __real_flash_area_write(area, offset, bytes, count);
}

int __wrap_flash_area_flatten(const struct flash_area *area, off_t offset, size_t count)
{
	int result = __real_flash_area_flatten(area, offset, count);

	if (++operations == cut_at) {
		/* What an erase did not reach is neither as it was nor blank. */
		for (size_t i = count * percent_done / 100; i < count; i++) {
			__real_flash_area_write(area, offset + i, &(uint8_t){i * 37}, 1);
		}
		nsi_exit(EXIT_POWER_CUT);
	}
	return result;
}

static void add_options(void)
{
	static struct args_struct_t options[] = {
		{.option = "cut-at",
		 .name = "n",
		 .type = 'u',
		 .dest = &cut_at,
		 .descript = "Cut the power during this flash operation."},
		{.option = "cut-percent",
		 .name = "n",
		 .type = 'u',
		 .dest = &percent_done,
		 .descript = "How much of that operation is done by then."},
		ARG_TABLE_ENDMARKER,
	};

	native_add_command_line_opts(options);
}

NATIVE_TASK(add_options, PRE_BOOT_1, 10);

#ifdef CONFIG_SHELL
static int count_operations(const struct shell *sh, size_t argc, char **argv)
{
	shell_print(sh, "%u operations", operations);
	return 0;
}

SHELL_CMD_REGISTER(operations, NULL, "Count the writes and erases of flash", count_operations);
#endif
