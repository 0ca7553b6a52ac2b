# A user's project. ../run copies it out of the checkout, with c_examples beside it.
cmake_minimum_required(VERSION 3.20)
project(consumer C)

if(TWINPATH_FOLDER)
  add_subdirectory("${TWINPATH_FOLDER}" twinpath)
elseif(TWINPATH_URL)
  include(FetchContent)
  FetchContent_Declare(twinpath GIT_REPOSITORY "${TWINPATH_URL}" GIT_TAG "${TWINPATH_COMMIT}")
  FetchContent_MakeAvailable(twinpath)
else()
  find_package(twinpath 0.1 REQUIRED)
endif()

if(CMAKE_CROSSCOMPILING)
  add_executable(program c_examples/firmware/tour.c c_examples/firmware/boards/cortex_m.c)
  target_compile_definitions(program PRIVATE CLOCK_MHZ=25)
  target_link_options(program PRIVATE -nostartfiles --specs=nano.specs
    -Wl,--defsym=flash_start=0,--defsym=ram_start=0x20000000,--defsym=ram_size=64K
    "-T${PROJECT_SOURCE_DIR}/c_examples/firmware/boards/image.ld")
else()
  add_executable(program c_examples/mesh.c)
  add_executable(first c_examples/first.c)
  target_link_libraries(first PRIVATE twinpath::small)
endif()
target_compile_options(program PRIVATE -Wall -Wextra -Werror)
target_link_libraries(program PRIVATE twinpath::twinpath)
