/* Names the Rust target whose ABI matches this compiler and its flags, as TWINPATH_FOR_, or leaves
 * that undefined. In the name, __ stands for a dash and _dot_ for a dot.
 *
 * CMake preprocesses this file to choose the target. It then includes it in the sources of whatever
 * links twinpath, so that flags which it could not see stop the build. */
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define TWINPATH_BY_ORDER_(little, big) big
#define TWINPATH_IS_BIG_ 1
#else
#define TWINPATH_BY_ORDER_(little, big) little
#define TWINPATH_IS_BIG_ 0
#endif
#ifdef __ARM_PCS_VFP
#define TWINPATH_BY_FLOAT_(soft) soft##hf
#else
#define TWINPATH_BY_FLOAT_(soft) soft
#endif

#if defined(__arm__) && defined(__ARM_EABI__) && defined(__ARM_ARCH)
/* Rust's hard-float targets use the FPU, and outside the M profile its double precision. */
#  if defined(__ARM_PCS_VFP) && !defined(__ARM_FP)
#  elif defined(__ARM_ARCH_PROFILE) && __ARM_ARCH_PROFILE == 'M'
#    if TWINPATH_IS_BIG_
#    elif __ARM_ARCH == 6
#      define TWINPATH_FOR_ thumbv6m__none__eabi
#    elif defined(__ARM_ARCH_8M_BASE__)
#      define TWINPATH_FOR_ thumbv8m_dot_base__none__eabi
#    elif __ARM_ARCH >= 8
#      define TWINPATH_FOR_ TWINPATH_BY_FLOAT_(thumbv8m_dot_main__none__eabi)
#    elif defined(__ARM_ARCH_7EM__)
#      define TWINPATH_FOR_ TWINPATH_BY_FLOAT_(thumbv7em__none__eabi)
#    elif !defined(__ARM_PCS_VFP)
#      define TWINPATH_FOR_ thumbv7m__none__eabi
#    endif
#  elif defined(__ARM_PCS_VFP) && !(__ARM_FP & 8)
#  elif defined(__ARM_ARCH_PROFILE) && __ARM_ARCH_PROFILE == 'R'
#    define TWINPATH_FOR_ TWINPATH_BY_ORDER_(TWINPATH_BY_FLOAT_(armv7r__none__eabi), TWINPATH_BY_FLOAT_(armebv7r__none__eabi))
#  elif TWINPATH_IS_BIG_
#  elif defined(__linux__) && __ARM_ARCH >= 7
#    define TWINPATH_FOR_ TWINPATH_BY_FLOAT_(armv7__unknown__linux__gnueabi)
#  elif defined(__linux__) && __ARM_ARCH == 6
#    define TWINPATH_FOR_ TWINPATH_BY_FLOAT_(arm__unknown__linux__gnueabi)
#  elif defined(__linux__) && __ARM_ARCH == 5 && !defined(__ARM_PCS_VFP)
#    define TWINPATH_FOR_ armv5te__unknown__linux__gnueabi
#  elif __ARM_ARCH >= 7
#    define TWINPATH_FOR_ TWINPATH_BY_FLOAT_(armv7a__none__eabi)
#  endif

#elif defined(__riscv) && !TWINPATH_IS_BIG_ && !defined(__riscv_abi_rve) && !defined(__riscv_32e)
#  if defined(__riscv_mul) && defined(__riscv_atomic) && defined(__riscv_compressed)
#    if __riscv_xlen == 64 && defined(__riscv_float_abi_double) && defined(__linux__)
#      define TWINPATH_FOR_ riscv64gc__unknown__linux__gnu
#    elif defined(__linux__)
#    elif __riscv_xlen == 64 && defined(__riscv_float_abi_double)
#      define TWINPATH_FOR_ riscv64gc__unknown__none__elf
#    elif __riscv_xlen == 64 && defined(__riscv_float_abi_soft)
#      define TWINPATH_FOR_ riscv64imac__unknown__none__elf
#    elif __riscv_xlen == 32 && defined(__riscv_float_abi_single)
#      define TWINPATH_FOR_ riscv32imafc__unknown__none__elf
#    elif __riscv_xlen == 32 && defined(__riscv_float_abi_soft)
#      define TWINPATH_FOR_ riscv32imac__unknown__none__elf
#    endif
#  elif __riscv_xlen != 32 || !defined(__riscv_float_abi_soft) || defined(__linux__)
#  elif defined(__riscv_mul) && defined(__riscv_compressed)
#    define TWINPATH_FOR_ riscv32imc__unknown__none__elf
#  else
#    define TWINPATH_FOR_ riscv32i__unknown__none__elf
#  endif

#elif defined(__aarch64__) && defined(__LP64__) && defined(__linux__)
#  define TWINPATH_FOR_ TWINPATH_BY_ORDER_(aarch64__unknown__linux__gnu, aarch64_be__unknown__linux__gnu)
#elif defined(__aarch64__) && defined(__LP64__) && defined(__ELF__) && !TWINPATH_IS_BIG_
#  define TWINPATH_FOR_ aarch64__unknown__none

/* Rust's soft-float MIPS targets, which OpenWrt needs, are those for musl. */
#elif defined(__mips__) && defined(__linux__) && defined(_ABIO32) && defined(__mips_isa_rev)
#  if _MIPS_SIM != _ABIO32 || __mips_isa_rev < 2 || __mips_isa_rev > 5 || defined(__mips_nan2008)
#  elif defined(__mips_soft_float)
#    define TWINPATH_FOR_ TWINPATH_BY_ORDER_(mipsel__unknown__linux__musl, mips__unknown__linux__musl)
#  else
#    define TWINPATH_FOR_ TWINPATH_BY_ORDER_(mipsel__unknown__linux__gnu, mips__unknown__linux__gnu)
#  endif

#elif defined(__x86_64__) && defined(__LP64__) && defined(__linux__)
#  define TWINPATH_FOR_ x86_64__unknown__linux__gnu
#elif defined(__i386__) && defined(__linux__) && (defined(__i686__) || defined(__SSE2__))
#  define TWINPATH_FOR_ i686__unknown__linux__gnu
#elif defined(__i386__) && defined(__linux__)
#  define TWINPATH_FOR_ i586__unknown__linux__gnu
#endif

#define TWINPATH_JOIN_(a, b) a##b
#define TWINPATH_IS_BUILT_(target) TWINPATH_JOIN_(TWINPATH_BUILT_FOR_, target)
#ifdef TWINPATH_PROBE_
twinpath_target=TWINPATH_FOR_;
#elif !TWINPATH_IS_BUILT_(TWINPATH_FOR_)
#error "twinpath was built for another ABI than this file's flags give: set TWINPATH_RUST_TARGET"
#endif
