/* SPDX-License-Identifier: Apache-2.0 */

/* The C API of Gust. docs/c-api.md is the guide to it. */

#ifndef GUST_H
#define GUST_H

/* Generated from rust/port-zephyr/src/capi: GUST_UPDATE_HEADER=1 cargo test --test header */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/**
 * Why a script ended.
 */
enum gust_outcome {
  /**
   * Nothing could call it back any more. Only with CONFIG_GUST_HOST; a device idles instead.
   */
  GUST_FINISHED = 0,
  /**
   * By stopJS(), gust_stop() or gust_request_stop().
   */
  GUST_STOPPED = 1,
  /**
   * By process.exit().
   */
  GUST_EXITED = 2,
  /**
   * The main script did not parse, or threw.
   */
  GUST_FAILED = 3,
  /**
   * It filled CONFIG_GUST_HEAP_SIZE.
   */
  GUST_OUT_OF_MEMORY = 4,
  /**
   * The engine or the runtime met a fault of its own.
   */
  GUST_CRASHED = 5,
  /**
   * One turn took longer than CONFIG_GUST_TURN_LIMIT.
   */
  GUST_HUNG = 6,
  /**
   * It did not feed the watchdog that it had started, which is about to reset the board.
   */
  GUST_WATCHDOG = 7,
};

/**
 * The errors that a function can throw.
 */
enum gust_error {
  GUST_ERROR = 0,
  GUST_TYPE_ERROR = 1,
  GUST_RANGE_ERROR = 2,
  GUST_NOT_SUPPORTED_ERROR = 3,
  GUST_SYSTEM_ERROR = 4,
};

/**
 * A call from a script. It is valid only on the script's thread, until the function returns.
 */
struct gust_call;

/**
 * How a script ended.
 */
struct gust_result {
  enum gust_outcome outcome;
  /**
   * The code given to process.exit(); otherwise 0 if it finished or was stopped, else 1.
   */
  int status;
};

/**
 * The memory and handles of the current script, or of the last one.
 */
struct gust_stats {
  /**
   * Bytes of script heap in all.
   */
  size_t script_heap_size;
  /**
   * Bytes of it in use, including garbage not yet collected.
   */
  size_t script_heap_used;
  /**
   * The most that this script has had in use.
   */
  size_t script_heap_peak;
  /**
   * Bytes of native heap in use.
   */
  size_t native_heap_used;
  /**
   * Open handles, out of CONFIG_GUST_MAX_HANDLES.
   */
  size_t handles;
  /**
   * Events lost to a full queue since boot.
   */
  uint32_t dropped_events;
};

/**
 * How a script ended, once or several times in a row. Each text ends in a NUL, and is UTF-8 that
 * may have been cut within a character.
 */
struct gust_exit {
  struct gust_result result;
  /**
   * How many times in a row this script ended with this result and message.
   */
  uint32_t count;
  /**
   * For how long it had run, the latest time.
   */
  uint64_t uptime_ms;
  /**
   * The outcome as scripts know it, such as "out-of-memory".
   */
  char reason[16];
  /**
   * The script's name, or the end of it.
   */
  char script[32];
  /**
   * The first line of the error, if there was one.
   */
  char message[104];
  /**
   * A line for each of the innermost calls, if they are known.
   */
  char stack[128];
};

/**
 * A function of a module.
 */
struct gust_function {
  /**
   * What scripts call it.
   */
  const char *name;
  /**
   * Runs on the script's thread. It returns undefined unless it sets a result or an error.
   */
  void (*call)(struct gust_call *call);
};

/**
 * A module that scripts can require. It is an EventEmitter with these functions as its methods.
 */
struct gust_module {
  /**
   * The argument of require(), of at most 31 bytes.
   */
  const char *name;
  /**
   * It may be NULL if there are none.
   */
  const struct gust_function *functions;
  /**
   * At most 256.
   */
  size_t function_count;
  /**
   * The names of its events, which gust_post() takes by index. It may be NULL if there are none.
   */
  const char *const *events;
  /**
   * At most 256.
   */
  size_t event_count;
  /**
   * Called when a script that required the module has ended, in whatever way. It may be NULL.
   * It must not start, stop or wait for a script.
   */
  void (*release)(void);
};

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Starts a script that gust_script() built in. It returns without waiting for the script,
 * which is not started again if it dies. Starting any script cancels a restart that is pending.
 *
 * @param name The script's NAME, which defaults to its path; or NULL for the first script.
 * @retval 0 It was started.
 * @retval -ENOENT There is no such script.
 * @retval -EBUSY A script is running.
 * @retval -EDEADLK Called from an interrupt or from the script's own thread.
 */
int gust_start(const char *name);

/**
 * As gust_start(), but with CONFIG_GUST_RECOVERY the script is started again if it dies, as one
 * that was started at boot is.
 */
int gust_start_supervised(const char *name);

/**
 * Starts a script from its text, in UTF-8 or in UTF-16 with a byte-order mark. The text is copied
 * to the native heap while the script's first turn runs.
 *
 * @param name What errors call the script. It must stay valid until the script has ended.
 * @param text It must stay valid likewise.
 * @param size Its size in bytes.
 * @return As gust_start(), or -EINVAL for a NULL pointer or a name that is not UTF-8.
 */
int gust_start_text(const char *name, const char *text, size_t size);

/**
 * Stops the script, even in an endless loop, and waits until all it held has been released.
 * It also cancels a restart that is pending.
 *
 * @retval 0 No script is running now.
 * @retval -EDEADLK Called from an interrupt or from the script's own thread.
 */
int gust_stop(void);

/**
 * Asks the script to stop, without waiting. It may be called from anywhere. It ends loops, but
 * only gust_stop() can end one long call of a built-in, such as includes(). It also cancels a
 * restart that is pending.
 */
void gust_request_stop(void);

/**
 * Whether a script has been started and has not ended. It may be called from anywhere.
 */
bool gust_is_running(void);

/**
 * Waits for the script to end, or tells how the last one did.
 *
 * @param timeout_ms How long to wait. A negative time is forever.
 * @param result Receives how it ended. It may be NULL.
 * @retval 0 It has ended.
 * @retval -EAGAIN It is still running.
 * @retval -ENOENT No script has been started.
 * @retval -EDEADLK Called from an interrupt or from the script's own thread.
 */
int gust_wait(int32_t timeout_ms, struct gust_result *result);

/**
 * Reads the counters. It may be called from anywhere.
 */
struct gust_stats gust_get_stats(void);

/**
 * Reads the record of endings, which outlasts resets. Being stopped is not recorded. It needs
 * CONFIG_GUST_RECOVERY, and 3 KiB of the caller's stack if the image has a volume.
 *
 * @param age 0 for the latest ending, 1 for the one before, and so on up to 3.
 * @param ending Receives it.
 * @retval 0 It was filled in.
 * @retval -ENOENT The record does not go back so far.
 * @retval -EINVAL Likewise, but it was found damaged since boot, so it may once have.
 * @retval -EDEADLK Called from an interrupt or from the script's own thread.
 */
int gust_last_exit(size_t age, struct gust_exit *ending);

/**
 * The milliseconds until a script that has died is started again, or -1 if none will be. It needs
 * CONFIG_GUST_RECOVERY, and may be called from anywhere.
 */
int32_t gust_time_to_restart(void);

/**
 * Makes a module available to this and every later script. It may be called from any thread.
 *
 * @param module It, and all that it points to, must stay valid and unchanged for ever.
 * @retval 0 It was registered.
 * @retval -EINVAL A name or a function is missing, or a limit is exceeded.
 * @retval -EEXIST The application has a module of that name, or Gust reserves it.
 * @retval -ENOSPC There are CONFIG_GUST_MAX_NATIVE_MODULES already.
 */
int gust_register_module(const struct gust_module *module);

/**
 * Emits an event on a module's object, in a later turn. It may be called from anywhere, including
 * an interrupt, and never waits. Events arrive in the order they were posted, and are not merged.
 *
 * @param module A registered module.
 * @param event An index into its `events`.
 * @param value The argument of the listeners.
 * @retval 0 It was queued.
 * @retval -EINVAL There is no such module or event.
 * @retval -ENOTCONN No running script has required the module.
 * @retval -ENOBUFS The queue, of CONFIG_GUST_EVENT_QUEUE_SIZE, is full. The event was dropped.
 */
int gust_post(const struct gust_module *module, size_t event, int32_t value);

/**
 * How many arguments the script gave.
 */
size_t gust_arg_count(const struct gust_call *call);

/**
 * Reads a number, dropping any fraction.
 *
 * Each gust_arg function returns 0, or -EINVAL if the argument is missing or unfit. In that case
 * the call will throw an error that says so, and the function need only return.
 */
int gust_arg_int(struct gust_call *call, size_t index, int32_t *value);

/**
 * Reads a number.
 */
int gust_arg_number(struct gust_call *call, size_t index, double *value);

/**
 * Reads true or false.
 */
int gust_arg_bool(struct gust_call *call, size_t index, bool *value);

/**
 * Copies a string as UTF-8, with a final NUL. One that does not fit is refused, never cut.
 *
 * @return Its length in bytes, which counts any NUL inside it; or -EINVAL.
 */
int gust_arg_string(struct gust_call *call, size_t index, char *buffer, size_t size);

/**
 * Lends the memory of a Buffer or a Uint8Array, to read or write until the function returns.
 */
int gust_arg_bytes(struct gust_call *call, size_t index, uint8_t **data, size_t *size);

/**
 * Makes the call return an integer. Each gust_return function replaces any earlier result.
 */
void gust_return_int(struct gust_call *call, int32_t value);

/**
 * Makes the call return any number.
 */
extern void gust_return_number(struct gust_call *call, double value);

/**
 * Makes the call return true or false.
 */
void gust_return_bool(struct gust_call *call, bool value);

/**
 * Makes the call return a copy of a string. Bytes that are not UTF-8 become U+FFFD.
 */
void gust_return_string(struct gust_call *call, const char *text);

/**
 * Makes the call return a Buffer with a copy of these bytes.
 */
void gust_return_bytes(struct gust_call *call, const void *data, size_t size);

/**
 * Makes the call throw once the function has returned. The first error set is the one thrown.
 */
void gust_throw(struct gust_call *call, enum gust_error error, const char *message);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* GUST_H */
