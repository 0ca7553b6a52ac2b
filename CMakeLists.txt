# Provides twinpath::twinpath and twinpath::small, to add_subdirectory, FetchContent and find_package.
cmake_minimum_required(VERSION 3.20)
file(STRINGS Cargo.toml version REGEX "^version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(twinpath VERSION ${version} LANGUAGES C)
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
include(cmake/RustTarget.cmake)

option(TWINPATH_LABELS "Include the label sweep" ON)
set(TWINPATH_WITHOUT "" CACHE STRING "Parts to leave out; tools/build-archive --help lists them")
set(TWINPATH_RUST_TARGET "" CACHE STRING "The Rust target; by default, what the C compiler builds for")
set(TWINPATH_CARGO_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")

set(target "${TWINPATH_RUST_TARGET}")
set(abi "")
if(NOT target)
  twinpath_rust_target(target abi problem)
  if(problem)
    message(FATAL_ERROR "twinpath cannot tell the Rust target: ${problem}. Name it with -DTWINPATH_RUST_TARGET=...")
  endif()
endif()
message(STATUS "twinpath: building for ${target}")
set(flags --out "${PROJECT_BINARY_DIR}")
if(NOT TWINPATH_LABELS)
  list(APPEND flags --no-labels)
endif()
if(TWINPATH_WITHOUT)
  string(REPLACE ";" "," parts "${TWINPATH_WITHOUT}")
  list(APPEND flags --without "${parts}")
endif()
# With clang, CMake may settle for the host's GNU tools, so the script asks the compiler instead.
if(CMAKE_C_COMPILER_TARGET)
  set(tools "CC=${CMAKE_C_COMPILER} --target=${CMAKE_C_COMPILER_TARGET}")
else()
  set(tools "LD=${CMAKE_LINKER}" "NM=${CMAKE_NM}" "OBJCOPY=${CMAKE_OBJCOPY}" "AR=${CMAKE_AR}")
endif()

# Relative, so that `cmake --install --prefix` works and the installed tree can be moved.
file(RELATIVE_PATH lib_to_include "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")

# Provides twinpath::`name` from lib`library`.a. An ON_DEMAND one is built and installed only if
# something links it. SCRIPT_FLAGS go to tools/build-archive.
function(twinpath_build name library)
  cmake_parse_arguments(given ON_DEMAND "" SCRIPT_FLAGS ${ARGN})
  set(always ALL)
  set(optional "")
  if(given_ON_DEMAND)
    set(always "")
    set(optional OPTIONAL)
  endif()
  set(folder "${PROJECT_BINARY_DIR}/${target}")
  configure_file(cmake/twinpath.pc.in ${library}.pc @ONLY)
  # It runs in every build, since only cargo knows what is out of date.
  add_custom_target(${library}_archive ${always}
    COMMAND "${CMAKE_COMMAND}" -E env "CARGO_TARGET_DIR=${TWINPATH_CARGO_DIR}" ${tools}
            sh "${PROJECT_SOURCE_DIR}/tools/build-archive" ${flags} ${given_SCRIPT_FLAGS} "${target}"
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different ${library}.pc "${folder}"
    BYPRODUCTS "${folder}/lib${library}.a"
    VERBATIM)
  twinpath_import(twinpath::${name} "${folder}/lib${library}.a" "${PROJECT_SOURCE_DIR}/include" "${abi}" GLOBAL)
  add_dependencies(twinpath::${name} ${library}_archive)
  install(FILES "${folder}/lib${library}.a" TYPE LIB ${optional})
  install(FILES "${folder}/${library}.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig" ${optional})
endfunction()

twinpath_build(twinpath twinpath)
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  twinpath_build(small twinpath-small SCRIPT_FLAGS --small)
else()
  twinpath_build(small twinpath-small ON_DEMAND SCRIPT_FLAGS --small)
endif()

set(config_dir "${CMAKE_INSTALL_LIBDIR}/cmake/twinpath")
configure_package_config_file(cmake/twinpathConfig.cmake.in twinpathConfig.cmake
  INSTALL_DESTINATION "${config_dir}"
  PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(twinpathConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES include/twinpath.h include/twinpath_rpl.h TYPE INCLUDE)
install(FILES "${PROJECT_BINARY_DIR}/twinpathConfig.cmake" "${PROJECT_BINARY_DIR}/twinpathConfigVersion.cmake"
  DESTINATION "${config_dir}")
