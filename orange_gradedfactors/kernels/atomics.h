/* What threads share work by: sequentially consistent counters, and a polite way to wait. */
#ifndef GF_ATOMICS_H
#define GF_ATOMICS_H

/* gf_add returns the value before adding. */
#ifdef _MSC_VER
#include <intrin.h>
#define gf_add(counter, amount) _InterlockedExchangeAdd((counter), (amount))
#define gf_read(counter) _InterlockedOr((counter), 0)
#else
#define gf_add(counter, amount) __atomic_fetch_add((counter), (amount), __ATOMIC_SEQ_CST)
#define gf_read(counter) __atomic_load_n((counter), __ATOMIC_SEQ_CST)
#endif

#ifdef _WIN32
__declspec(dllimport) int __stdcall SwitchToThread(void);
#define gf_yield() SwitchToThread()
#else
#include <sched.h>
#define gf_yield() sched_yield()
#endif

#endif
