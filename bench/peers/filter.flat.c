#include "flat.h"

#ifdef __AVX2__
#include <immintrin.h>
#endif

static unsigned char orders[256][8];

static int keep_below(int limit, const int *source, int length, int *kept) {
    int i = 0;
    long count = 0;
#if defined __AVX512F__
#pragma GCC unroll 2
    for (; i + 16 <= length; i += 16) {
        __m512i values = _mm512_load_si512(source + i);
        __mmask16 mask = _mm512_cmplt_epi32_mask(values, _mm512_set1_epi32(limit));
        _mm512_storeu_si512(kept + count, _mm512_maskz_compress_epi32(mask, values));
        count += __builtin_popcount(mask);
    }
#elif defined __AVX2__
#pragma GCC unroll 4
    for (; i + 8 <= length; i += 8) {
        __m256i values = _mm256_load_si256((const __m256i *)(source + i));
        __m256i holds = _mm256_cmpgt_epi32(_mm256_set1_epi32(limit), values);
        unsigned mask = _mm256_movemask_ps(_mm256_castsi256_ps(holds));
        __m256i order = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)orders[mask]));
        _mm256_storeu_si256((__m256i *)(kept + count), _mm256_permutevar8x32_epi32(values, order));
        count += __builtin_popcount(mask);
    }
#endif
    for (; i < length; i++) {
        kept[count] = source[i];
        count += source[i] < limit;
    }
    return count;
}

int main(void) {
    for (int mask = 0; mask < 256; mask++)
        for (int lane = 0, place = 0; lane < 8; lane++)
            if (mask >> lane & 1) orders[mask][place++] = lane;
    int length = input(), *source = random_array(length), *kept = array(length);
    int count = 0, total = 0;
    for (int rounds = input(); rounds > 0; rounds--) {
        count = keep_below(32000 + rounds, source, length, kept);
        if (count) total += kept[0];
    }
    printf("%d\n", total + hash(kept, count));
}
