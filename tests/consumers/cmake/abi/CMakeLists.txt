# A user's project for any toolchain; see ../../targets. It links the archive to the ABI snapshot,
# without a C library. HIDDEN_FLAGS are on an interface target, where twinpath cannot see them.
cmake_minimum_required(VERSION 3.20)
project(abi C)
set(TWINPATH_KEEP_UNUSED ON) # A partial link cannot tell what is unused.
add_subdirectory("${TWINPATH_FOLDER}" twinpath)

add_library(chip INTERFACE)
target_compile_options(chip INTERFACE ${HIDDEN_FLAGS})
add_executable(program "${TWINPATH_FOLDER}/tests/c/abi.c")
target_compile_options(program PRIVATE -Wall -Wextra -Werror -ffreestanding)
target_link_options(program PRIVATE -nostdlib -Wl,-r -static)
target_link_libraries(program PRIVATE chip twinpath::twinpath)
