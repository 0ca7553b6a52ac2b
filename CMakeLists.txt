# Provides the target twinpath::twinpath, to add_subdirectory, FetchContent and find_package.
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
  twinpath_rust_target(target abi)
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

# It runs in every build, since only cargo knows what is out of date.
set(archive "${PROJECT_BINARY_DIR}/${target}/libtwinpath.a")
add_custom_target(twinpath_archive ALL
  COMMAND "${CMAKE_COMMAND}" -E env "CARGO_TARGET_DIR=${TWINPATH_CARGO_DIR}" ${tools}
          sh "${PROJECT_SOURCE_DIR}/tools/build-archive" ${flags} "${target}"
  BYPRODUCTS "${archive}"
  VERBATIM)

add_library(twinpath::twinpath STATIC IMPORTED GLOBAL)
set_target_properties(twinpath::twinpath PROPERTIES
  IMPORTED_LOCATION "${archive}"
  INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/include")
add_dependencies(twinpath::twinpath twinpath_archive)
if(abi)
  set_target_properties(twinpath::twinpath PROPERTIES
    INTERFACE_COMPILE_DEFINITIONS "TWINPATH_BUILT_FOR_${abi}=1"
    INTERFACE_COMPILE_OPTIONS "$<$<COMPILE_LANGUAGE:C,CXX>:-include${TWINPATH_TARGET_HEADER}>")
endif()

set(config_dir "${CMAKE_INSTALL_LIBDIR}/cmake/twinpath")
configure_package_config_file(cmake/twinpathConfig.cmake.in twinpathConfig.cmake
  INSTALL_DESTINATION "${config_dir}"
  PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(twinpathConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
# Relative, so that `cmake --install --prefix` works and the installed tree can be moved.
file(RELATIVE_PATH lib_to_include "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/twinpath.pc.in twinpath.pc @ONLY)

install(FILES "${archive}" TYPE LIB)
install(FILES include/twinpath.h include/twinpath_rpl.h TYPE INCLUDE)
install(FILES "${PROJECT_BINARY_DIR}/twinpathConfig.cmake" "${PROJECT_BINARY_DIR}/twinpathConfigVersion.cmake"
  DESTINATION "${config_dir}")
install(FILES "${PROJECT_BINARY_DIR}/twinpath.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
