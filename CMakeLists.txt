# For FetchContent and add_subdirectory. It gives the targets that find_package(minilist) does,
# minilist::minilist and minilist::static, and has cargo build them inside the build tree.

cmake_minimum_required(VERSION 3.16...3.31)
if(CMAKE_CURRENT_SOURCE_DIR STREQUAL CMAKE_CURRENT_BINARY_DIR)
  message(FATAL_ERROR "minilist needs a build tree of its own: run cmake with -B <folder>.")
endif()
if(TARGET minilist::minilist)
  return()
endif()

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(minilist VERSION ${version} LANGUAGES C)

find_program(MINILIST_CARGO cargo PATHS ENV CARGO_HOME "$ENV{HOME}/.cargo" PATH_SUFFIXES bin
  NO_CMAKE_FIND_ROOT_PATH DOC "The cargo that builds minilist")
set(MINILIST_RUST_TARGET "" CACHE STRING "Rust's name for the target of a cross build")
if(NOT MINILIST_CARGO)
  message(FATAL_ERROR "minilist is built by cargo, which was not found. Install Rust, or set MINILIST_CARGO.")
endif()
if(CMAKE_CROSSCOMPILING AND NOT MINILIST_RUST_TARGET)
  message(FATAL_ERROR "For a cross build, set MINILIST_RUST_TARGET, as to aarch64-unknown-linux-gnu.")
endif()

set(built "${PROJECT_BINARY_DIR}/built")
set(lib "${PROJECT_BINARY_DIR}/lib")
set(cargo_options "")
set(rustc_options "")
set(seal_tools "")
if(MINILIST_RUST_TARGET)
  set(cargo_options --target ${MINILIST_RUST_TARGET})
endif()

# Rust links through the C compiler, which needs what CMake itself would tell it.
if(NOT MSVC AND (CMAKE_CROSSCOMPILING OR CMAKE_C_COMPILER_TARGET OR CMAKE_SYSROOT OR CMAKE_SYSROOT_LINK))
  separate_arguments(link NATIVE_COMMAND "${CMAKE_C_COMPILER_ARG1} ${CMAKE_SHARED_LINKER_FLAGS}")
  set(C_TARGET "${CMAKE_C_COMPILER_TARGET}")
  set(C_EXTERNAL_TOOLCHAIN "${CMAKE_C_COMPILER_EXTERNAL_TOOLCHAIN}")
  set(C_SYSROOT "${CMAKE_SYSROOT}")
  if(CMAKE_SYSROOT_LINK)
    set(C_SYSROOT "${CMAKE_SYSROOT_LINK}")
  endif()
  foreach(setting TARGET EXTERNAL_TOOLCHAIN SYSROOT)
    # A compiler may have no such option: GCC is built for one target.
    if(C_${setting} AND CMAKE_C_COMPILE_OPTIONS_${setting})
      separate_arguments(option UNIX_COMMAND "${CMAKE_C_COMPILE_OPTIONS_${setting}}'${C_${setting}}'")
      list(APPEND link ${option})
    endif()
  endforeach()
  list(TRANSFORM link PREPEND -Clink-arg=)
  set(rustc_options "-Clinker=${CMAKE_C_COMPILER}" ${link})
  set(seal_tools "LD=${CMAKE_LINKER}" "OBJCOPY=${CMAKE_OBJCOPY}" "AR=${CMAKE_AR}" "NM=${CMAKE_NM}")
endif()

add_library(minilist::minilist SHARED IMPORTED GLOBAL)
if(WIN32)
  set(cargo_name minilist.dll)
  set(shared minilist.dll)
  set(crate_types cdylib)
  if(MSVC)
    set(companion "${built}/minilist.dll.lib")
  else()
    set(companion "${built}/libminilist.dll.a")
  endif()
  set_property(TARGET minilist::minilist PROPERTY IMPORTED_IMPLIB "${companion}")
else()
  if(APPLE)
    set(cargo_name libminilist.dylib)
    set(shared libminilist.${PROJECT_VERSION_MAJOR}.dylib)
    set(soname "@rpath/${shared}")
    set(object_format macho)
    set(private -liconv)
  else()
    set(cargo_name libminilist.so)
    set(shared libminilist.so.${PROJECT_VERSION_MAJOR})
    set(soname ${shared})
    set(object_format elf)
    set(private -lpthread -ldl -lm)
  endif()
  set(crate_types cdylib,staticlib)
  set(companion "${built}/libminilist.a")
  set_property(TARGET minilist::minilist PROPERTY IMPORTED_SONAME "${soname}")
endif()
set_target_properties(minilist::minilist PROPERTIES
  IMPORTED_LOCATION "${lib}/${shared}"
  INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/include")

# Only a build of minilist alone makes a library that nothing links.
set(by_default "")
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(by_default ALL)
endif()

# --locked keeps cargo from writing Cargo.lock. The file changes only with the command.
set(cargo "${MINILIST_CARGO}" rustc --locked --release --lib --crate-type ${crate_types}
  --target-dir "${PROJECT_BINARY_DIR}/cargo" ${cargo_options})
set(command_file "${PROJECT_BINARY_DIR}/cargo-command.cmake")
file(GENERATE OUTPUT "${command_file}"
  CONTENT "set(cargo [=[${cargo}]=])\nset(rustc_options [=[${rustc_options}]=])\n")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/* include/parts/*)
file(MAKE_DIRECTORY "${lib}")
add_custom_command(OUTPUT "${lib}/${shared}" BYPRODUCTS "${companion}"
  COMMAND "${CMAKE_COMMAND}" "-DCOMMAND_FILE=${command_file}" "-DFOLDER=${built}"
    -P "${PROJECT_SOURCE_DIR}/tools/packaging/cargo-into.cmake"
  COMMAND "${CMAKE_COMMAND}" -E copy "${built}/${cargo_name}" "${lib}/${shared}"
  DEPENDS Cargo.toml Cargo.lock build.rs ${sources} "${command_file}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building minilist with cargo" USES_TERMINAL VERBATIM)
add_custom_target(minilist_cargo ${by_default} DEPENDS "${lib}/${shared}")
add_dependencies(minilist::minilist minilist_cargo)

# Windows has no static library, since seal-archive.sh cannot hide Rust's runtime in a COFF archive.
if(NOT WIN32)
  add_custom_command(OUTPUT "${lib}/libminilist.a"
    COMMAND "${CMAKE_COMMAND}" -E env "TMPDIR=${PROJECT_BINARY_DIR}" OBJECT_FORMAT=${object_format}
      ${seal_tools} sh "${PROJECT_SOURCE_DIR}/tools/packaging/seal-archive.sh" "${companion}"
      "${lib}/libminilist.a"
    DEPENDS "${lib}/${shared}" tools/packaging/seal-archive.sh
    COMMENT "Sealing libminilist.a" VERBATIM)
  add_custom_target(minilist_seal ${by_default} DEPENDS "${lib}/libminilist.a")
  add_dependencies(minilist_seal minilist_cargo)

  add_library(minilist::static STATIC IMPORTED GLOBAL)
  set_target_properties(minilist::static PROPERTIES
    IMPORTED_LOCATION "${lib}/libminilist.a"
    INTERFACE_LINK_LIBRARIES "${private}"
    INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/include")
  add_dependencies(minilist::static minilist_seal)
endif()
