# What cargo-into.sh does, for CMake, which may have no shell. It copies the library's files into
# FOLDER. COMMAND_FILE sets `cargo`, the command to run, and `rustc_options`.

cmake_minimum_required(VERSION 3.16...3.31)
include("${COMMAND_FILE}")

# With these, cargo would look for make's job server.
unset(ENV{MAKEFLAGS})
unset(ENV{MFLAGS})
if(CMAKE_HOST_UNIX)
  set(ENV{MINILIST_NEXT_WRAPPER} "$ENV{RUSTC_WRAPPER}")
  set(ENV{RUSTC_WRAPPER} "${CMAKE_CURRENT_LIST_DIR}/rustc-wrapper.sh")
endif()

execute_process(COMMAND ${cargo} --message-format json-render-diagnostics -- ${rustc_options}
  OUTPUT_VARIABLE messages RESULT_VARIABLE status)
if(NOT status EQUAL 0)
  message(FATAL_ERROR "cargo failed: ${status}")
endif()
if(NOT messages MATCHES "\"name\":\"minilist\"[^\n]*\"filenames\":\\[([^\n]*)\\],\"executable\"")
  message(FATAL_ERROR "cargo named no file of minilist.")
endif()

string(REGEX MATCHALL "\"([^\"\\]|\\\\.)*\"" files "${CMAKE_MATCH_1}")
file(REMOVE_RECURSE "${FOLDER}")
foreach(file IN LISTS files)
  string(REGEX REPLACE "^\"(.*)\"$" "\\1" file "${file}")
  string(REGEX REPLACE "\\\\(.)" "\\1" file "${file}")
  file(COPY "${file}" DESTINATION "${FOLDER}")
endforeach()
