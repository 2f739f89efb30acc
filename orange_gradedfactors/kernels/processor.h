/* Which instructions this processor has, and how to compile one function for them. */
#ifndef GF_PROCESSOR_H
#define GF_PROCESSOR_H

#include <stdint.h>

enum { GF_BASELINE, GF_POPCNT, GF_AVX2, GF_AVX512 };

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define GF_X86 1

#include <immintrin.h>
#ifdef _MSC_VER
#include <intrin.h>
#else
#include <cpuid.h>
#endif

#if defined(__GNUC__) || defined(__clang__)
#define TARGET_POPCNT __attribute__((target("popcnt")))
#define TARGET_AVX2 __attribute__((target("popcnt,avx2")))
#define TARGET_AVX512 __attribute__((target("popcnt,avx2,avx512f,avx512bw,avx512vpopcntdq")))
#define GF_WIDE __attribute__((target("popcnt,avx2"), flatten))
#else /* MSVC allows every intrinsic everywhere. */
#define TARGET_POPCNT
#define TARGET_AVX2
#define TARGET_AVX512
#endif

static inline void gf_cpuid(int leaf, int *r) {
#ifdef _MSC_VER
    __cpuidex(r, leaf, 0);
#else
    __cpuid_count(leaf, 0, r[0], r[1], r[2], r[3]);
#endif
}

/* The registers that the operating system saves. */
static inline uint64_t gf_saved_registers(void) {
#if defined(_MSC_VER) && !defined(__clang__)
    return _xgetbv(0);
#else
    uint32_t low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
#endif
}

#define GF_BIT(word, bit) ((uint32_t)(word) >> (bit) & 1)

static inline int gf_x86_level(void) {
    int leaves[4], basic[4], more[4];
    gf_cpuid(0, leaves);
    gf_cpuid(1, basic);
    if (!GF_BIT(basic[2], 23)) return GF_BASELINE;
    if (leaves[0] < 7 || !GF_BIT(basic[2], 27) || !GF_BIT(basic[2], 28)) return GF_POPCNT;
    gf_cpuid(7, more);
    uint64_t saved = gf_saved_registers();
    /* AVX2, with the BMI and FMA sets that compilers take to come with it. */
    if ((saved & 6) != 6 || !GF_BIT(more[1], 5) || !GF_BIT(more[1], 3) || !GF_BIT(more[1], 8) ||
        !GF_BIT(basic[2], 12))
        return GF_POPCNT;
    /* AVX-512 F, BW and VPOPCNTDQ. */
    if ((saved & 0xE0) != 0xE0 || !GF_BIT(more[1], 16) || !GF_BIT(more[1], 30) ||
        !GF_BIT(more[2], 14))
        return GF_AVX2;
    return GF_AVX512;
}

#elif defined(__aarch64__) || defined(_M_ARM64)
#define GF_ARM 1
#include <arm_neon.h>
#endif

static inline uint64_t gf_portable_popcount(uint64_t x) {
    x -= (x >> 1) & 0x5555555555555555ULL;
    x = (x & 0x3333333333333333ULL) + ((x >> 2) & 0x3333333333333333ULL);
    return (((x + (x >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL) >> 56;
}

#ifndef GF_WIDE
#define GF_WIDE
#endif

#if defined(__GNUC__) || defined(__clang__)
#define gf_lowest_bit(word) __builtin_ctzll(word)
#define gf_prefetch(place, ahead) __builtin_prefetch((const void *)((uintptr_t)(place) + (ahead)))
#else
#include <intrin.h>
#define gf_prefetch(place, ahead) ((void)0)
static inline int gf_lowest_bit(uint64_t word) {
    unsigned long place;
    _BitScanForward64(&place, word);
    return (int)place;
}
#endif

#endif
