/* SPDX-License-Identifier: Apache-2.0 */

/*
 * The state of an upload is the name of its file, and each change of state is one rename or one
 * removal, which littlefs makes atomic. So there is no record that a power cut could leave at odds
 * with the files.
 */

#include "trial.h"

#include <gust.h>
#include <gust_stored.h>
#include <zephyr/init.h>
#include <zephyr/kernel.h>

#include "activity.h"
#include "kernel.h"
#include "recent_output.h"
#include "volume.h"

#define CHECK_PERIOD K_MSEC(20)

/* Where a script comes from. When one fails, the next is tried. */
enum source {
	SOURCE_TRIAL,
	SOURCE_BOOT_FILE,
	SOURCE_GOOD,
	SOURCE_BUILT_IN,
};

/* Held while files are renamed or scripts replaced. The script thread never takes it. */
static K_MUTEX_DEFINE(lock);
static K_SEM_DEFINE(news, 0, 1);

/* The script that is watched. The built-in one never is, as nothing comes after it. */
static struct {
	enum source source;
	uint32_t run;
	int64_t deadline;
	char name[32];
} watched = {.source = SOURCE_BUILT_IN};

static atomic_t is_confirmed;
static char reason[GUST_REASON_SIZE];

static void watch(enum source source)
{
	watched.source = source;
	watched.run = gust_activity_run();
	watched.deadline = k_uptime_get() + CONFIG_GUST_UPLOAD_TRIAL_TIME;
	gust_rust_script_name(watched.name, sizeof(watched.name));
	k_sem_give(&news);
}

static void say(const char *first, const char *second)
{
	const char *parts[] = {"gust: ", first, second, "\n"};

	ARRAY_FOR_EACH(parts, i) {
		gust_console_write(true, (const uint8_t *)parts[i], strlen(parts[i]));
	}
}

/* Records and announces why `name` no longer runs, and removes its file if that is not NULL. */
static void give_up(const char *name, const char *cause, const char *detail, const char *file)
{
	char text[sizeof(reason)];
	size_t length = snprintk(text, sizeof(text), "%s %s%s", name, cause, detail);

	if (length < sizeof(text) && text[length - 1] == ' ') {
		text[length - 1] = '\0';
	}

	/* A script that fails at every boot must not wear the flash out. */
	bool is_stored =
		strcmp(text, reason) == 0 || gust_volume_write_text(GUST_REASON_FILE, text) == 0;

	if (file != NULL && gust_volume_remove(file) == 0 && !is_stored) {
		/* The volume may have been full until now. */
		gust_volume_write_text(GUST_REASON_FILE, text);
	}
	k_sched_lock();
	strcpy(reason, text);
	k_sched_unlock();
	say("rolled back: ", text);
}

static int start_good(void)
{
	struct gust_seal seal;
	int result = gust_volume_mount() < 0 ? -ENOENT : gust_seal_read(GUST_GOOD_FILE, &seal);

	if (result == 0) {
		return gust_rust_start_file(seal.name, GUST_SCRIPT_PATH(GUST_GOOD_FILE));
	}
	if (result != -ENOENT) {
		give_up(seal.name, "is damaged", "", NULL);
	}
	return result;
}

/* Starts the first script that there is, from `first` on. */
static int start_from(enum source first)
{
	watched.source = SOURCE_BUILT_IN;
	if (first <= SOURCE_BOOT_FILE && gust_volume_start_boot_script() == 0) {
		watch(SOURCE_BOOT_FILE);
	} else if (first <= SOURCE_GOOD && start_good() == 0) {
		watch(SOURCE_GOOD);
	} else {
		return gust_start(NULL);
	}
	return 0;
}

/* Only an upload on trial is removed. One that has been good may fail for a passing reason. */
static void drop_watched(const char *cause, const char *detail)
{
	give_up(watched.name, cause, detail,
		watched.source == SOURCE_TRIAL ? GUST_TRIAL_FILE : NULL);
	watched.source = SOURCE_BUILT_IN;
}

static void fall_back(const char *cause, const char *detail)
{
	enum source next = watched.source + 1;

	gust_stop();
	drop_watched(cause, detail);
	start_from(next);
}

static void keep(void)
{
	if (fs_rename(GUST_TRIAL_FILE, GUST_GOOD_FILE) < 0) {
		fall_back("could not be stored", "");
		return;
	}
	gust_volume_remove(GUST_BOOT_FILE);
	/* If it has confirmed itself early, there is still the built-in script to fall back on. */
	watched.source = SOURCE_GOOD;
	say("kept ", watched.name);
}

/* What to say of a script that ended this way, or NULL if it ended well. */
static const char *failure_of(const struct gust_result *result)
{
	switch (result->outcome) {
	case GUST_FAILED:
		return "failed to start";
	case GUST_OUT_OF_MEMORY:
		return "ran out of memory";
	case GUST_CRASHED:
		return "crashed";
	default:
		return result->status != 0 ? "exited with an error status" : NULL;
	}
}

static void judge(void)
{
	if (watched.source == SOURCE_TRIAL && atomic_get(&is_confirmed)) {
		keep();
	}
	if (watched.source == SOURCE_BUILT_IN) {
		return;
	}

	struct gust_result result;
	bool is_on_trial = watched.source == SOURCE_TRIAL;
	bool has_ended = gust_wait(0, &result) == 0;
	uint32_t busy_time = gust_activity_busy_time();
	const char *error = gust_activity_start_error();
	const char *failure = has_ended ? failure_of(&result) : NULL;

	if (gust_activity_run() != watched.run || gust_rust_stop_was_requested()) {
		/* Whoever stopped it decides what runs next. */
		if (is_on_trial) {
			drop_watched("was stopped during its trial", "");
		}
		watched.source = SOURCE_BUILT_IN;
	} else if (error != NULL &&
		   (failure != NULL || (is_on_trial && (has_ended || !busy_time)))) {
		fall_back("failed to start: ", error);
	} else if (failure != NULL) {
		fall_back(failure, "");
	} else if (!is_on_trial) {
		if (has_ended || k_uptime_get() >= watched.deadline) {
			watched.source = SOURCE_BUILT_IN;
		}
	} else if (has_ended || k_uptime_get() - busy_time >= watched.deadline) {
		/* A turn that began within the trial has to end first. */
		keep();
	} else if (busy_time > CONFIG_GUST_UPLOAD_HANG_TIME) {
		fall_back("hung: it was busy for more than ",
			  STRINGIFY(CONFIG_GUST_UPLOAD_HANG_TIME) " ms");
	}
}

static void keep_watch(void *first, void *second, void *third)
{
	while (true) {
		k_sem_take(&news, watched.source == SOURCE_BUILT_IN ? K_FOREVER : CHECK_PERIOD);
		k_mutex_lock(&lock, K_FOREVER);
		judge();
		k_mutex_unlock(&lock);
	}
}

K_THREAD_DEFINE(gust_trial, CONFIG_GUST_UPLOAD_STACK_SIZE, keep_watch, NULL, NULL, NULL,
		CONFIG_GUST_UPLOAD_THREAD_PRIORITY, 0, 0);

int gust_trial_begin(const struct gust_seal *seal, uint32_t *output_position)
{
	k_mutex_lock(&lock, K_FOREVER);
	judge();
	gust_stop();
	*output_position = gust_recent_output_end();

	int result = fs_rename(GUST_PARTIAL_FILE, GUST_TRIAL_FILE);

	if (result == 0) {
		gust_volume_remove(GUST_REASON_FILE);
		reason[0] = '\0';
		atomic_clear(&is_confirmed);
		/* The script may ask before this thread runs again. */
		watched.source = SOURCE_TRIAL;
		do {
			/* A REPL may have started an empty script meanwhile. */
			gust_stop();
			result =
				gust_rust_start_file(seal->name, GUST_SCRIPT_PATH(GUST_TRIAL_FILE));
		} while (result == -EBUSY);
	}
	if (result == 0) {
		watch(SOURCE_TRIAL);
	} else {
		gust_volume_remove(GUST_TRIAL_FILE);
		start_from(SOURCE_BOOT_FILE);
	}
	k_mutex_unlock(&lock);
	return result;
}

int gust_trial_roll_back(void)
{
	static const char cause[] = "was removed on request";
	struct gust_seal seal;
	int result = 0;

	k_mutex_lock(&lock, K_FOREVER);
	judge();
	if (watched.source == SOURCE_TRIAL) {
		fall_back(cause, "");
	} else if (gust_volume_mount() < 0 || gust_seal_read(GUST_GOOD_FILE, &seal) == -ENOENT) {
		result = -ENOENT;
	} else {
		gust_stop();
		give_up(seal.name, cause, "", GUST_GOOD_FILE);
		start_from(SOURCE_BOOT_FILE);
	}
	k_mutex_unlock(&lock);
	return result;
}

int gust_start_stored(void)
{
	k_mutex_lock(&lock, K_FOREVER);
	judge();

	int result = gust_is_running() ? -EBUSY : start_from(SOURCE_BOOT_FILE);

	k_mutex_unlock(&lock);
	return result;
}

void gust_trial_get_status(struct gust_trial_status *status)
{
	k_mutex_lock(&lock, K_FOREVER);
	judge();
	gust_rust_script_name(status->script, sizeof(status->script));
	status->is_running = gust_is_running();
	status->is_on_trial = watched.source == SOURCE_TRIAL;
	status->time_left = MAX(watched.deadline - k_uptime_get(), 0);
	status->reason_length = gust_trial_last_reason(status->reason);
	k_mutex_unlock(&lock);
}

bool gust_trial_is_on(void)
{
	return watched.source == SOURCE_TRIAL && !atomic_get(&is_confirmed);
}

void gust_trial_confirm(void)
{
	atomic_set(&is_confirmed, true);
	k_sem_give(&news);
}

size_t gust_trial_last_reason(uint8_t copy[GUST_REASON_SIZE])
{
	k_sched_lock();

	size_t length = strlen(reason);

	memcpy(copy, reason, length);
	k_sched_unlock();
	return length;
}

/* An upload that is still on trial at boot may be what reset the device. */
static int recover(void)
{
	struct gust_seal seal;

	if (gust_volume_mount() < 0) {
		say("the volume did not mount, ", "so there are no uploads");
		return 0;
	}
	gust_volume_remove(GUST_PARTIAL_FILE);
	gust_volume_read_text(GUST_REASON_FILE, reason, sizeof(reason));
	if (gust_seal_read(GUST_TRIAL_FILE, &seal) != -ENOENT) {
		give_up(seal.name, "was on trial when the device reset", "", GUST_TRIAL_FILE);
	}
	return 0;
}

SYS_INIT(recover, APPLICATION, 98);
