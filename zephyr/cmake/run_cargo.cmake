# SPDX-License-Identifier: Apache-2.0

# Runs Cargo in an image's crate folder, at build time: cmake -D... -P run_cargo.cmake

cmake_minimum_required(VERSION 3.20)
include(${CMAKE_CURRENT_LIST_DIR}/cache.cmake)

set(for_board ${CRATE_DIR}/target/${RUST_TARGET}/release)
set(for_pc ${CRATE_DIR}/target/release)

# The build scripts of the zephyr crates watch only some of what they read, so they are made to run
# again when any of it has changed. config.toml has the include folders and the definitions.
set(inputs)
foreach(file ${CRATE_DIR}/.cargo/config.toml ${CRATE_DIR}/rust.config ${ZEPHYR_DTS})
  file(SHA1 ${file} hash)
  string(APPEND inputs ${hash})
endforeach()
if(NOT EXISTS ${for_board}/inputs-${inputs})
  file(GLOB stale ${for_board}/.fingerprint/zephyr-* ${for_board}/inputs-*)
  if(stale)
    file(REMOVE_RECURSE ${stale})
  endif()
  file(WRITE ${for_board}/inputs-${inputs} "")
endif()

# A new image starts with a copy of the crates that run on the PC: bindgen and some 70 others. What
# their scripts write for a board is not in that folder, and Cargo still checks all that is.
if(NOT EXISTS ${for_pc})
  gust_run(${CARGO} --version OUTPUT_VARIABLE version)
  file(STRINGS ${CRATE_DIR}/Cargo.lock crates REGEX "^checksum")
  gust_cache_entry(tools cargo TEXT ${version} ${RUST_MODULE_DIR} ${crates})
  if(EXISTS ${tools})
    file(COPY ${tools}/ DESTINATION ${for_pc})
    file(LOCK ${tools}.lock RELEASE)
  endif()
endif()

gust_run(${CARGO} ${ARGUMENTS})

if(tools AND NOT EXISTS "${tools}" AND ARGUMENTS MATCHES "^rustc")
  file(REMOVE_RECURSE ${tools}.new)
  # Gust's own build scripts belong to a build folder or a checkout.
  file(COPY ${for_pc}/ DESTINATION ${tools}.new PATTERN gust-* EXCLUDE)
  file(RENAME ${tools}.new ${tools})
endif()
