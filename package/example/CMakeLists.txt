# The first program. For a microcontroller, add your toolchain file and your board's start-up code.
cmake_minimum_required(VERSION 3.13)
project(first C)

find_package(twinpath REQUIRED HINTS "${CMAKE_CURRENT_LIST_DIR}/.." NO_CMAKE_FIND_ROOT_PATH)

add_executable(first first.c)
target_link_libraries(first PRIVATE twinpath::small)
