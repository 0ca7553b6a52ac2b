set(TWINPATH_TARGET_HEADER "${CMAKE_CURRENT_LIST_DIR}/target.h")
# The language whose compiler and flags count.
set(TWINPATH_LANGUAGE C)
if(CMAKE_CXX_COMPILER_LOADED AND NOT CMAKE_C_COMPILER_LOADED)
  set(TWINPATH_LANGUAGE CXX)
endif()

# Sets `result` to target.h's name for the C compiler with the further arguments as flags, or to "".
function(twinpath_probe result)
  separate_arguments(compiler NATIVE_COMMAND "${CMAKE_${TWINPATH_LANGUAGE}_COMPILER_ARG1}")
  if(CMAKE_${TWINPATH_LANGUAGE}_COMPILER_TARGET)
    list(APPEND compiler "--target=${CMAKE_${TWINPATH_LANGUAGE}_COMPILER_TARGET}")
  endif()
  execute_process(
    COMMAND "${CMAKE_${TWINPATH_LANGUAGE}_COMPILER}" ${compiler} ${ARGN} -DTWINPATH_PROBE_ -E -P -x c "${TWINPATH_TARGET_HEADER}"
    OUTPUT_VARIABLE text ERROR_QUIET)
  string(REGEX MATCH "twinpath_target= *([a-z][a-z0-9_]*)" _ "${text}")
  set(${result} "${CMAKE_MATCH_1}" PARENT_SCOPE)
endfunction()

# Sets `result` to the Rust target for one of target.h's names.
function(twinpath_target_of_abi result abi)
  string(REPLACE "__" "-" target "${abi}")
  string(REPLACE "_dot_" "." target "${target}")
  set(${result} "${target}" PARENT_SCOPE)
endfunction()

# Sets `result` to the Rust target that matches the C compiler with its flags, or to `host`, and
# `name` to target.h's name for it, if it has one. If it cannot tell, `reason` says why.
function(twinpath_rust_target result name reason)
  set(${reason} "" PARENT_SCOPE)
  get_directory_property(options COMPILE_OPTIONS)
  string(REGEX REPLACE "(^|[;:])-target[; ]" "\\1--target=" options "${options}")
  list(FILTER options INCLUDE REGEX "^(SHELL:)?(-m|-E[BL]|--target)")
  list(TRANSFORM options REPLACE "^SHELL:" "")
  list(JOIN options " " options)
  set(configurations ${CMAKE_CONFIGURATION_TYPES} ${CMAKE_BUILD_TYPE})
  if(NOT configurations)
    set(configurations None)
  endif()

  set(names "")
  foreach(configuration IN LISTS configurations)
    string(TOUPPER "${configuration}" configuration)
    separate_arguments(flags NATIVE_COMMAND "${CMAKE_${TWINPATH_LANGUAGE}_FLAGS} ${CMAKE_${TWINPATH_LANGUAGE}_FLAGS_${configuration}} ${options}")
    twinpath_probe(found ${flags})
    list(APPEND names "=${found}")
  endforeach()
  list(REMOVE_DUPLICATES names)
  if(NOT names STREQUAL "=${found}")
    set(${reason} "the configurations differ in their ABI" PARENT_SCOPE)
    return()
  endif()
  set(${name} "${found}" PARENT_SCOPE)

  set(names_chip "${CMAKE_${TWINPATH_LANGUAGE}_COMPILER_TARGET}")
  if("${flags} ${CMAKE_${TWINPATH_LANGUAGE}_COMPILER_ARG1}" MATCHES "-m(cpu|arch)=|--target=")
    set(names_chip TRUE)
  endif()
  twinpath_probe(default)
  cmake_host_system_information(RESULT machine QUERY OS_PLATFORM)
  if(NOT CMAKE_CROSSCOMPILING AND found STREQUAL default AND (NOT found OR found MATCHES "^${machine}__.*linux"))
    set(${result} host PARENT_SCOPE)
  elseif(NOT names_chip AND (found MATCHES "__none" OR (NOT found AND NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")))
    set(${reason} "it can see no -mcpu or -march, as when those are on a target or in a generator expression" PARENT_SCOPE)
  elseif(NOT found)
    set(${reason} "it knows no target for the compiler with the flags that it can see (${flags})" PARENT_SCOPE)
  else()
    twinpath_target_of_abi(found "${found}")
    set(${result} "${found}" PARENT_SCOPE)
  endif()
endfunction()

# Adds the imported library `name`. With an `abi`, each source that links it checks its own flags.
# Further arguments go to add_library.
function(twinpath_import name archive headers abi)
  add_library(${name} STATIC IMPORTED ${ARGN})
  set_target_properties(${name} PROPERTIES IMPORTED_LOCATION "${archive}" INTERFACE_INCLUDE_DIRECTORIES "${headers}")
  # The archive is one object, so only the linker can leave out what a program does not call.
  if(NOT TWINPATH_KEEP_UNUSED)
    set_target_properties(${name} PROPERTIES INTERFACE_LINK_OPTIONS "LINKER:--gc-sections")
  endif()
  if(abi)
    set_target_properties(${name} PROPERTIES
      INTERFACE_COMPILE_DEFINITIONS "TWINPATH_BUILT_FOR_${abi}=1"
      INTERFACE_COMPILE_OPTIONS "$<$<COMPILE_LANGUAGE:C,CXX>:-include${TWINPATH_TARGET_HEADER}>")
  endif()
endfunction()
