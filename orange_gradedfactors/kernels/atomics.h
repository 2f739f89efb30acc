/* The one atomic operation that threads share work by. It returns the value before adding. */
#ifndef GF_ATOMICS_H
#define GF_ATOMICS_H
#ifdef _MSC_VER
#include <intrin.h>
#define gf_add(counter, amount) _InterlockedExchangeAdd((counter), (amount))
#else
#define gf_add(counter, amount) __atomic_fetch_add((counter), (amount), __ATOMIC_RELAXED)
#endif
#endif
