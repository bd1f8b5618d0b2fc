# SPDX-License-Identifier: Apache-2.0

# Builds the Rust half with Cargo.
#
# rust_cargo_application() is not used: it takes the application to be the crate, and adds a main().
# The crate's manifest is generated, so that it can name the `zephyr` crate by its path in this
# workspace. That name on crates.io belongs to an unrelated project.

_rust_map_target()

set(port_dir ${GUST_DIR}/rust/port-zephyr)
set(crate_dir ${CMAKE_CURRENT_BINARY_DIR}/rust)
configure_file(${port_dir}/Cargo.toml.in ${crate_dir}/Cargo.toml @ONLY)
configure_file(${port_dir}/Cargo.lock ${crate_dir}/Cargo.lock COPYONLY)

# Paths in panic messages take flash.
set(rust_flags "'--remap-path-prefix=${GUST_DIR}/rust/=', '--remap-path-prefix=${RUST_MODULE_DIR}/='")

file(READ ${DOTCONFIG} rust_config)
if(NOT CONFIG_GUST_PANIC_TEXT)
  # The zephyr crate's panic handler prints if it sees this option. Without it, that crate has a
  # function that nothing calls.
  string(APPEND rust_flags ", '--allow=dead-code'")
  string(REPLACE "\nCONFIG_PRINTK=y\n" "\n" rust_config "${rust_config}")
endif()

file(WRITE ${crate_dir}/rust.config.new "${rust_config}")
configure_file(${crate_dir}/rust.config.new ${crate_dir}/rust.config COPYONLY)

# Its devicetree augments do not compile for every GPIO controller, and Gust needs none of them.
file(GENERATE OUTPUT ${crate_dir}/augments.yaml CONTENT "[]\n")

set(includes "$<TARGET_PROPERTY:zephyr_interface,INTERFACE_INCLUDE_DIRECTORIES>")
set(defines "$<TARGET_PROPERTY:zephyr_interface,INTERFACE_COMPILE_DEFINITIONS>")
if(CONFIG_ARM)
  # bindgen parses with Clang, which cannot read GCC's arm_acle.h.
  string(APPEND defines ";_GCC_ARM_ACLE_H")
endif()

# Gust's numeric options, for `option_env!`. An option of a module that is off has no value.
set(limits)
get_cmake_property(options VARIABLES)
list(FILTER options INCLUDE REGEX "^CONFIG_GUST_")
list(REMOVE_DUPLICATES options)
foreach(option IN LISTS options)
  if(${option} MATCHES "^[0-9]+$")
    string(APPEND limits "${option} = '${${option}}'\n")
  endif()
endforeach()

set(path_separator :)
if(CMAKE_HOST_WIN32)
  set(path_separator $<SEMICOLON>)
endif()
set(extra_services "$<JOIN:$<TARGET_PROPERTY:gust_bundle,GUST_SERVICES>,${path_separator}>")

# A file, because these lists do not survive quoting on every platform's command line.
file(GENERATE OUTPUT ${crate_dir}/.cargo/config.toml CONTENT "\
[build]
target = '${RUST_TARGET}'
target-dir = '${crate_dir}/target'
rustflags = [${rust_flags}]

[env]
BINARY_DIR_INCLUDE_GENERATED = '${BINARY_DIR_INCLUDE_GENERATED}'
BUILD_DIR = '${crate_dir}'
${limits}\
DOTCONFIG = '${crate_dir}/rust.config'
DT_AUGMENTS = '${crate_dir}/augments.yaml'
GUST_EXTRA_SERVICES = { value = '${extra_services}', force = true }
GUST_GENERATED = '${GUST_GENERATED}'
GUST_ZEPHYR_DIR = '${CMAKE_CURRENT_SOURCE_DIR}'
GUST_JERRYSCRIPT_DIR = '${GUST_JERRYSCRIPT_DIR}'
INCLUDE_DEFINES = '${defines}'
INCLUDE_DIRS = '${includes}'
WRAPPER_FILE = '${crate_dir}/zephyr_wrappers.c'
ZEPHYR_BASE = '${ZEPHYR_BASE}'
ZEPHYR_DTS = '${ZEPHYR_DTS}'
")

set(cargo ${CMAKE_COMMAND} -DCARGO=${GUST_CARGO} -DCRATE_DIR=${crate_dir}
  -DGUST_CACHE_DIR=${GUST_CACHE_DIR}
  -DRUST_MODULE_DIR=${RUST_MODULE_DIR} -DRUST_TARGET=${RUST_TARGET} -DZEPHYR_DTS=${ZEPHYR_DTS})
set(run_cargo -P ${CMAKE_CURRENT_LIST_DIR}/run_cargo.cmake)
set(features "")
if(CONFIG_GUST_LIBRARY)
  string(APPEND features library,)
endif()
if(CONFIG_GUST_NODE_EXTRAS)
  string(APPEND features node-extras,)
endif()
if(CONFIG_GUST_SHELL)
  string(APPEND features repl,)
endif()
# A message above this level is left out of the image.
if(CONFIG_GUST_LOG_LEVEL)
  set(log_levels off error warn info debug)
  list(GET log_levels ${CONFIG_GUST_LOG_LEVEL} log_level)
  string(APPEND features logging,log/max_level_${log_level},)
else()
  string(APPEND features log/max_level_off,)
endif()
set(cargo_options --release --locked --features=${features})
set(rust_object ${crate_dir}/gust.o)
set(rust_library ${crate_dir}/target/${RUST_TARGET}/release/libgust_port_zephyr.a)
set(rust_wrappers ${crate_dir}/zephyr_wrappers.c ${crate_dir}/gust_wrappers.c)

# Only the optimised object is linked, and not the library around it, so that arithmetic and
# memcpy come once, from the toolchain. Cargo always runs, as it alone knows what is out of date.
add_custom_target(gust_cargo
  COMMAND ${cargo} "-DARGUMENTS=rustc;${cargo_options};--;--emit=obj=${rust_object}" ${run_cargo}
  BYPRODUCTS ${rust_object} ${rust_library} ${rust_wrappers}
  WORKING_DIRECTORY ${crate_dir}
  COMMENT "Building Gust's Rust code"
  VERBATIM)
add_dependencies(gust_cargo zephyr_generated_headers)

# `west build -t gust_clippy` lints the crates that Cargo cannot reach by itself.
add_custom_target(gust_clippy
  COMMAND ${cargo}
    "-DARGUMENTS=clippy;${cargo_options};-pgust-port-zephyr;-pgust-engine-jerry;--;-Dwarnings"
    ${run_cargo}
  WORKING_DIRECTORY ${crate_dir}
  USES_TERMINAL VERBATIM)
add_dependencies(gust_clippy zephyr_generated_headers)

if(CONFIG_ARCH_POSIX)
  # Rust's bare-metal PC target has no floating-point registers, and needs its own routines from
  # the library. They are hidden afterwards: called from C, its fmod would get the wrong registers.
  # Their bitcode goes too, as an older LLVM plug-in in the PC's `ar` aborts on it.
  add_custom_command(
    OUTPUT ${crate_dir}/gust_native.o
    COMMAND ${CMAKE_C_COMPILER} -r -nostdlib ${rust_object} ${rust_library} -o gust_native.o
    COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=gust_*
      --remove-section=.llvmbc --remove-section=.llvmcmd gust_native.o
    DEPENDS ${rust_object} ${rust_library}
    WORKING_DIRECTORY ${crate_dir}
    VERBATIM)
  set(rust_object ${crate_dir}/gust_native.o)
else()
  # Bare-metal GCC's objects lack this note, and the linker warns when only some objects have it.
  add_custom_command(
    OUTPUT ${crate_dir}/gust_bare.o
    COMMAND ${CMAKE_OBJCOPY} --remove-section=.note.GNU-stack ${rust_object} gust_bare.o
    DEPENDS ${rust_object}
    WORKING_DIRECTORY ${crate_dir}
    VERBATIM)
  set(rust_object ${crate_dir}/gust_bare.o)
endif()

# The wrappers, which give Zephyr's inline functions an address, exist only once Cargo has run.
# A library of their own lets the engine compile in the meantime.
zephyr_library_named(gust_rust)
zephyr_library_sources(${rust_object} ${rust_wrappers})
zephyr_library_compile_options(-w)
add_dependencies(gust_rust gust_cargo)
