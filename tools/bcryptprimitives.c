// The source of random bytes that Rust's standard library uses on Windows, for a Wine that lacks it.

#include <windows.h>

// RtlGenRandom, by the name that advapi32.dll exports.
BOOLEAN NTAPI SystemFunction036(PVOID buffer, ULONG length);

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T length) {
    return SystemFunction036(buffer, (ULONG)length);
}
