# SPDX-License-Identifier: Apache-2.0

# Says at configure time what would otherwise be an obscure failure minutes into the build.

if(NOT CONFIG_RUST)
  message(FATAL_ERROR
    "Gust does not support ${BOARD}${BOARD_QUALIFIERS}: Zephyr's Rust support needs a Cortex-M or "
    "RISC-V processor with a fixed timer frequency, or native_sim/native/64.")
endif()

foreach(option SMP USERSPACE RUST_ALLOC)
  if(CONFIG_${option})
    message(FATAL_ERROR "Gust cannot be built with CONFIG_${option}=y. docs/limits.md says why.")
  endif()
endforeach()

if(CONFIG_GUST_UART AND NOT CONFIG_UART_INTERRUPT_DRIVEN)
  message(FATAL_ERROR
    "CONFIG_GUST_UART needs a serial driver that supports interrupts, and ${BOARD} has none.")
endif()

if(CONFIG_GUST_WEBUSB_DEVICE)
  dt_nodelabel(usb_controller NODELABEL zephyr_udc0)
  if(NOT usb_controller)
    message(FATAL_ERROR "CONFIG_GUST_WEBUSB needs a USB device controller, and ${BOARD} has none.")
  elseif(CONFIG_CDC_ACM_SERIAL_INITIALIZE_AT_BOOT)
    message(FATAL_ERROR "CONFIG_GUST_WEBUSB and a USB console cannot share the USB controller.")
  endif()
endif()

math(EXPR gust_script_stack "${CONFIG_GUST_STACK_SIZE} - ${CONFIG_GUST_STACK_RESERVE}")
if(gust_script_stack LESS 2)
  message(FATAL_ERROR
    "CONFIG_GUST_STACK_SIZE must be at least 2 KiB more than CONFIG_GUST_STACK_RESERVE.")
endif()

if(NOT CONFIG_ARCH_POSIX)
  # Lower bounds: the engine and the kernel alone, and the static data beside Gust's own pools.
  set(flash_needed 256)
  math(EXPR ram_needed
    "${CONFIG_GUST_HEAP_SIZE} + ${CONFIG_GUST_NATIVE_HEAP_SIZE} + ${CONFIG_GUST_STACK_SIZE} + 8")
  if(CONFIG_XIP AND CONFIG_FLASH_SIZE GREATER 0 AND CONFIG_FLASH_SIZE LESS_EQUAL flash_needed)
    message(FATAL_ERROR
      "${BOARD} is too small for Gust: it has ${CONFIG_FLASH_SIZE} KiB of flash, and the "
      "JavaScript engine and the kernel alone need more than ${flash_needed} KiB.")
  endif()
  if(CONFIG_SRAM_SIZE LESS ram_needed)
    message(FATAL_ERROR
      "${BOARD} is too small for this configuration: it has ${CONFIG_SRAM_SIZE} KiB of RAM, and "
      "Gust needs at least ${ram_needed} KiB. Lower CONFIG_GUST_HEAP_SIZE if the script allows.")
  endif()
endif()

find_program(GUST_CARGO cargo)
if(NOT GUST_CARGO)
  message(FATAL_ERROR "Gust needs Rust, but cargo was not found. See https://rustup.rs.")
endif()

find_program(GUST_HOST_CC NAMES cc gcc clang NO_CMAKE_FIND_ROOT_PATH)
if(NOT GUST_HOST_CC)
  message(FATAL_ERROR
    "Gust needs a C compiler for this PC, to build its script compiler. Set GUST_HOST_CC.")
endif()

zephyr_get(GUST_CACHE_DIR)
if(NOT GUST_CACHE_DIR)
  set(GUST_CACHE_DIR ${USER_CACHE_DIR}/gust)
endif()
cmake_path(ABSOLUTE_PATH GUST_CACHE_DIR BASE_DIRECTORY ${APPLICATION_SOURCE_DIR})

zephyr_get(GUST_JERRYSCRIPT_DIR)
if(NOT GUST_JERRYSCRIPT_DIR AND WEST)
  execute_process(
    COMMAND ${WEST} list --format "{posixpath}" jerryscript
    WORKING_DIRECTORY ${ZEPHYR_BASE}
    OUTPUT_VARIABLE GUST_JERRYSCRIPT_DIR OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
set(jerry_header ${GUST_JERRYSCRIPT_DIR}/jerry-core/include/jerryscript.h)
if(NOT EXISTS ${jerry_header})
  message(FATAL_ERROR
    "Gust needs JerryScript v3.0.0. Import Gust's west.yml and run `west update`, "
    "or set GUST_JERRYSCRIPT_DIR to a copy.")
endif()
# The files in engine/ attach to single calls in this version's source, and depend on the layout of its
# values and bytecode. Reading the text leaves out carriage returns.
file(GLOB_RECURSE jerry_files ${GUST_JERRYSCRIPT_DIR}/jerry-core/*.[ch])
set(jerry_hashes)
foreach(file IN LISTS jerry_files)
  file(READ ${file} text)
  string(SHA1 hash "${text}")
  string(APPEND jerry_hashes ${hash})
endforeach()
string(SHA1 jerry_hash "${jerry_hashes}")
if(NOT jerry_hash STREQUAL "663d36047cdbcb6e62d783873bb9d0dd254ae064")
  message(FATAL_ERROR
    "${GUST_JERRYSCRIPT_DIR} is not JerryScript v3.0.0 as it was released, which Gust needs.")
endif()
