# Sets `result` to the Rust target that matches the C compiler with its flags, or to `host`.
function(twinpath_rust_target result)
  if(NOT CMAKE_CROSSCOMPILING)
    set(${result} host PARENT_SCOPE)
    return()
  endif()

  separate_arguments(flags NATIVE_COMMAND "${CMAKE_C_FLAGS}")
  get_directory_property(options COMPILE_OPTIONS)
  list(FILTER options INCLUDE REGEX "^-m")
  execute_process(
    COMMAND "${CMAKE_C_COMPILER}" ${flags} ${options} -dM -E "${PROJECT_SOURCE_DIR}/include/twinpath.h" -ffreestanding
    OUTPUT_VARIABLE macros)

  set(abi eabi)
  if(macros MATCHES "__ARM_PCS_VFP ")
    set(abi eabihf)
  endif()
  if(macros MATCHES "__ARM_ARCH_6M__ ")
    set(target thumbv6m-none-eabi)
  elseif(macros MATCHES "__ARM_ARCH_7M__ ")
    set(target thumbv7m-none-eabi)
  elseif(macros MATCHES "__ARM_ARCH_7EM__ ")
    set(target thumbv7em-none-${abi})
  elseif(macros MATCHES "__riscv_xlen 32" AND macros MATCHES "__riscv_float_abi_soft "
         AND macros MATCHES "__riscv_mul " AND macros MATCHES "__riscv_atomic "
         AND macros MATCHES "__riscv_compressed ")
    set(target riscv32imac-unknown-none-elf)
  else()
    message(FATAL_ERROR "twinpath cannot tell the Rust target from ${CMAKE_C_COMPILER} and its "
                        "flags. Name it with -DTWINPATH_RUST_TARGET=...")
  endif()
  set(${result} ${target} PARENT_SCOPE)
endfunction()
