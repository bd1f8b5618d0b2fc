# SPDX-License-Identifier: Apache-2.0

zephyr_library_sources_ifdef(CONFIG_GUST_REMOTE src/remote/activity.c)
zephyr_library_sources_ifdef(CONFIG_GUST_STORED_START src/remote/volume.c)
if(CONFIG_GUST_SHELL)
  zephyr_library_sources(src/remote/commands.c src/remote/repl.c src/remote/terminal.c)
  zephyr_library_sources_ifdef(CONFIG_GUST_FS src/remote/file_commands.c)
  if(CONFIG_MCUMGR_TRANSPORT_SHELL)
    # terminal.c says why.
    zephyr_link_libraries(-Wl,--wrap=smp_shell_rx_bytes)
  endif()
  if(NOT CONFIG_SHELL_THREAD_PRIORITY LESS CONFIG_GUST_THREAD_PRIORITY)
    message(WARNING
      "The shell cannot stop a busy script: set CONFIG_SHELL_THREAD_PRIORITY to a number below "
      "CONFIG_GUST_THREAD_PRIORITY.")
  endif()
endif()

if(NOT CONFIG_GUST_UPLOAD)
  return()
endif()

zephyr_library_sources(
  src/remote/receiver.c src/remote/recent_output.c src/remote/seal.c src/remote/smp.c
  src/remote/trial.c)
zephyr_library_link_libraries(mbedTLS)
include(${CMAKE_CURRENT_SOURCE_DIR}/src/remote/checks.cmake)
gust_check_upload_options()

if(CONFIG_GUST_UPLOAD_SIGNED)
  cmake_path(ABSOLUTE_PATH CONFIG_GUST_UPLOAD_KEY
    BASE_DIRECTORY ${APPLICATION_SOURCE_DIR} OUTPUT_VARIABLE upload_key_file)
  gust_read_upload_key(${upload_key_file} upload_key)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${upload_key_file})
  file(GENERATE OUTPUT ${GUST_GENERATED}/upload_key.c
    CONTENT "const char gust_upload_key[] = \"${upload_key}\";\n")
  zephyr_library_sources(${GUST_GENERATED}/upload_key.c)
endif()
