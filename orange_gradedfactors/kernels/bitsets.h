/* Every gf_path, each compiled for its own instruction set. */
#ifndef GF_BITSETS_H
#define GF_BITSETS_H

#include <string.h>

#include "path.h"
#include "processor.h"

static inline uint64_t gf_portable_at_least(const uint8_t *grades, int grade) {
    uint64_t rows = 0;
    for (int i = 0; i < 64; i++) rows |= (uint64_t)(grades[i] >= grade) << i;
    return rows;
}

#define PATH portable
#define WIDE 0
#define TARGET
#define POPCOUNT(x) gf_portable_popcount(x)
#define AT_LEAST(p, g) gf_portable_at_least(p, g)
#include "bitset_passes.h"

#if GF_X86

TARGET_POPCNT static inline uint64_t gf_sse2_at_least(const uint8_t *grades, int grade) {
    uint64_t rows = 0;
    for (int i = 0; i < 64; i += 16) {
        __m128i v = _mm_loadu_si128((const __m128i *)(grades + i));
        __m128i high = _mm_cmpeq_epi8(_mm_max_epu8(v, _mm_set1_epi8((char)grade)), v);
        rows |= (uint64_t)_mm_movemask_epi8(high) << i;
    }
    return rows;
}

#define PATH popcnt
#define WIDE 0
#define TARGET TARGET_POPCNT
#define POPCOUNT(x) (uint64_t) _mm_popcnt_u64(x)
#define AT_LEAST(p, g) gf_sse2_at_least(p, g)
#include "bitset_passes.h"

/* Look up the bits of each half byte, and add up the bytes of each lane. */
TARGET_AVX2 static inline __m256i gf_avx2_popcount(__m256i v) {
    const __m256i bits = _mm256_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4,
                                          0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
    const __m256i half = _mm256_set1_epi8(15);
    __m256i low = _mm256_shuffle_epi8(bits, _mm256_and_si256(v, half));
    __m256i high = _mm256_shuffle_epi8(bits, _mm256_and_si256(_mm256_srli_epi16(v, 4), half));
    return _mm256_sad_epu8(_mm256_add_epi8(low, high), _mm256_setzero_si256());
}

TARGET_AVX2 static inline int64_t gf_avx2_sum(__m256i v) {
    __m128i pair = _mm_add_epi64(_mm256_castsi256_si128(v), _mm256_extracti128_si256(v, 1));
    return _mm_cvtsi128_si64(_mm_add_epi64(pair, _mm_unpackhi_epi64(pair, pair)));
}

TARGET_AVX2 static inline uint64_t gf_avx2_at_least(const uint8_t *grades, int grade) {
    uint64_t rows = 0;
    for (int i = 0; i < 64; i += 32) {
        __m256i v = _mm256_loadu_si256((const __m256i *)(grades + i));
        __m256i high = _mm256_cmpeq_epi8(_mm256_max_epu8(v, _mm256_set1_epi8((char)grade)), v);
        rows |= (uint64_t)(uint32_t)_mm256_movemask_epi8(high) << i;
    }
    return rows;
}

#define PATH avx2
#define WIDE 1
#define TARGET TARGET_AVX2
#define VEC __m256i
#define ZERO _mm256_setzero_si256()
#define LOAD(p) _mm256_load_si256((const __m256i *)(p))
#define STORE(p, v) _mm256_store_si256((__m256i *)(p), v)
#define AND(a, b) _mm256_and_si256(a, b)
#define XOR(a, b) _mm256_xor_si256(a, b)
#define OR(a, b) _mm256_or_si256(a, b)
#define WITHOUT(a, b) _mm256_andnot_si256(b, a)
#define ADD(a, b) _mm256_add_epi64(a, b)
#define ANY(v) !_mm256_testz_si256(v, v)
#define SUM(v) gf_avx2_sum(v)
#define POPCOUNT(v) gf_avx2_popcount(v)
#define AT_LEAST(p, g) gf_avx2_at_least(p, g)
#include "bitset_passes.h"

#define PATH avx512
#define WIDE 1
#define TARGET TARGET_AVX512
#define VEC __m512i
#define ZERO _mm512_setzero_si512()
#define LOAD(p) _mm512_load_si512((const void *)(p))
#define STORE(p, v) _mm512_store_si512((void *)(p), v)
#define AND(a, b) _mm512_and_si512(a, b)
#define XOR(a, b) _mm512_xor_si512(a, b)
#define OR(a, b) _mm512_or_si512(a, b)
#define WITHOUT(a, b) _mm512_andnot_si512(b, a)
#define ADD(a, b) _mm512_add_epi64(a, b)
#define ANY(v) (_mm512_test_epi64_mask(v, v) != 0)
#define SUM(v) _mm512_reduce_add_epi64(v)
#define POPCOUNT(v) _mm512_popcnt_epi64(v)
#define AT_LEAST(p, g) \
    _mm512_cmpge_epu8_mask(_mm512_loadu_si512((const void *)(p)), _mm512_set1_epi8((char)(g)))
#include "bitset_passes.h"

#elif GF_ARM

static inline uint64_t gf_neon_at_least(const uint8_t *grades, int grade) {
    const uint8x16_t bit = vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201ULL));
    uint8x16_t high[4];
    for (int i = 0; i < 4; i++)
        high[i] = vandq_u8(vcgeq_u8(vld1q_u8(grades + 16 * i), vdupq_n_u8((uint8_t)grade)), bit);
    uint8x16_t sums = vpaddq_u8(vpaddq_u8(high[0], high[1]), vpaddq_u8(high[2], high[3]));
    return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(sums, sums)), 0);
}

#define PATH neon
#define WIDE 0
#define TARGET
#define VEC uint64x2_t
#define ZERO vdupq_n_u64(0)
#define LOAD(p) vld1q_u64(p)
#define STORE(p, v) vst1q_u64(p, v)
#define AND(a, b) vandq_u64(a, b)
#define XOR(a, b) veorq_u64(a, b)
#define OR(a, b) vorrq_u64(a, b)
#define WITHOUT(a, b) vbicq_u64(a, b)
#define ADD(a, b) vaddq_u64(a, b)
#define ANY(v) (vmaxvq_u32(vreinterpretq_u32_u64(v)) != 0)
#define SUM(v) vaddvq_u64(v)
#define POPCOUNT(v) vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(vcntq_u8(vreinterpretq_u8_u64(v)))))
#define AT_LEAST(p, g) gf_neon_at_least(p, g)
#include "bitset_passes.h"

#endif

/* List the paths that this processor can run, the fastest first; return their number. */
static int gf_paths(const gf_path **paths) {
    int n = 0;
#if GF_X86
    int level = gf_x86_level();
    if (level >= GF_AVX512) paths[n++] = &gf_avx512;
    if (level >= GF_AVX2) paths[n++] = &gf_avx2;
    if (level >= GF_POPCNT) paths[n++] = &gf_popcnt;
#elif GF_ARM
    paths[n++] = &gf_neon;
#endif
    paths[n++] = &gf_portable;
    return n;
}

#endif
