# SPDX-License-Identifier: Apache-2.0

# Refuses the configurations in which uploads would be unsafe, or could not work.

function(gust_check_upload_options)
  if(CONFIG_GUST_UPLOAD_NETWORK)
    if(NOT CONFIG_GUST_UPLOAD_KEY)
      message(FATAL_ERROR
        "CONFIG_GUST_UPLOAD_NETWORK needs a key. Run `gust keygen`, and set "
        "CONFIG_GUST_UPLOAD_KEY=\"gust-key.pub.pem\".")
    endif()
    foreach(group FS SHELL)
      if(CONFIG_MCUMGR_GRP_${group})
        message(FATAL_ERROR
          "CONFIG_MCUMGR_GRP_${group} would let anyone on the network get round the signature. "
          "Turn it off, or CONFIG_GUST_UPLOAD_NETWORK.")
      endif()
    endforeach()
  else()
    foreach(transport UDP BT LORAWAN)
      if(CONFIG_MCUMGR_TRANSPORT_${transport})
        message(FATAL_ERROR
          "CONFIG_MCUMGR_TRANSPORT_${transport} would accept scripts from a network. "
          "Set CONFIG_GUST_UPLOAD_NETWORK and CONFIG_GUST_UPLOAD_KEY, or turn it off.")
      endif()
    endforeach()
  endif()

  if(NOT (CONFIG_MCUMGR_TRANSPORT_SHELL OR CONFIG_MCUMGR_TRANSPORT_UART OR
      CONFIG_GUST_UPLOAD_NETWORK))
    message(WARNING
      "CONFIG_GUST_UPLOAD has no way to receive. Set CONFIG_GUST_SHELL, "
      "CONFIG_MCUMGR_TRANSPORT_UART or CONFIG_GUST_UPLOAD_NETWORK.")
  endif()
  foreach(option GUST_UPLOAD_THREAD_PRIORITY MCUMGR_TRANSPORT_WORKQUEUE_THREAD_PRIO)
    if(NOT CONFIG_${option} LESS CONFIG_GUST_THREAD_PRIORITY)
      message(FATAL_ERROR
        "A script that hangs could not be rolled back or replaced: set CONFIG_${option} to a "
        "number below CONFIG_GUST_THREAD_PRIORITY.")
    endif()
  endforeach()
  # Zephyr copies a datagram into a buffer without comparing their sizes.
  if(CONFIG_MCUMGR_TRANSPORT_UDP_MTU GREATER CONFIG_MCUMGR_TRANSPORT_NETBUF_SIZE)
    message(FATAL_ERROR
      "CONFIG_MCUMGR_TRANSPORT_UDP_MTU must not exceed CONFIG_MCUMGR_TRANSPORT_NETBUF_SIZE.")
  endif()
  if(NOT CONFIG_GUST_NATIVE_HEAP_SIZE GREATER CONFIG_GUST_UPLOAD_MAX_SIZE)
    message(FATAL_ERROR
      "CONFIG_GUST_NATIVE_HEAP_SIZE must be larger than CONFIG_GUST_UPLOAD_MAX_SIZE, as it holds "
      "the text of an upload.")
  endif()
endfunction()

# Gives the point of a P-256 public key, in base64.
function(gust_read_upload_key file result)
  if(NOT EXISTS ${file} OR IS_DIRECTORY ${file})
    message(FATAL_ERROR "CONFIG_GUST_UPLOAD_KEY: there is no file ${file}. `gust keygen` makes one.")
  endif()
  file(READ ${file} text LIMIT 4096)
  string(REGEX REPLACE "[ \t\r\n]" "" text "${text}")
  # All such keys start alike, up to and including the byte that means "not compressed".
  set(start "-----BEGINPUBLICKEY-----MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAE")
  string(REPEAT "[A-Za-z0-9+/]" 86 point)
  if(NOT text MATCHES "${start}(${point}==)-----ENDPUBLICKEY-----")
    message(FATAL_ERROR
      "CONFIG_GUST_UPLOAD_KEY: ${file} is not a P-256 public key. Name the .pub.pem file that "
      "`gust keygen` wrote.")
  endif()
  set(${result} ${CMAKE_MATCH_1} PARENT_SCOPE)
endfunction()
