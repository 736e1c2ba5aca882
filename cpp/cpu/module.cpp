// What the processor can do. It is a module of its own, so that it runs before any vector code is loaded.
#include <nanobind/nanobind.h>

#if defined(__x86_64__)
#include <cpuid.h>
#endif

// Asked of the processor itself, since clang-cl does not link the library behind __builtin_cpu_supports.
static bool has_avx2() {
#if defined(__x86_64__)
    unsigned a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_OSXSAVE) || !(c & bit_POPCNT)) return false;
    __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    if ((a & 6) != 6) return false;  // The system does not save the wide registers.
    return __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & bit_AVX2) && (b & bit_BMI);
#else
    return false;
#endif
}

NB_MODULE(cpu, module) { module.def("has_avx2", has_avx2); }
