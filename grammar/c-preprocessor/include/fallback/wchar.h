#ifndef __INVAR_WCHAR_H
#define __INVAR_WCHAR_H
#include <invar/library.h>
typedef __WCHAR_TYPE__ wchar_t;
typedef __WINT_TYPE__ wint_t;
typedef struct __INVAR_OPAQUE { int __state; } mbstate_t;
#define WCHAR_MIN __INVAR_WCHAR_MIN
#define WCHAR_MAX __WCHAR_MAX__
#define WEOF ((wint_t)-1)
struct _IO_FILE;
size_t wcslen(const wchar_t *), wcsspn(const wchar_t *, const wchar_t *), wcscspn(const wchar_t *, const wchar_t *);
wchar_t *wcscpy(wchar_t *, const wchar_t *), *wcsncpy(wchar_t *, const wchar_t *, size_t),
    *wcscat(wchar_t *, const wchar_t *), *wcsncat(wchar_t *, const wchar_t *, size_t),
    *wcschr(const wchar_t *, wchar_t), *wcsrchr(const wchar_t *, wchar_t), *wcsstr(const wchar_t *, const wchar_t *),
    *wmemcpy(wchar_t *, const wchar_t *, size_t), *wmemmove(wchar_t *, const wchar_t *, size_t),
    *wmemset(wchar_t *, wchar_t, size_t), *wmemchr(const wchar_t *, wchar_t, size_t),
    *fgetws(wchar_t *, int, struct _IO_FILE *);
int wcscmp(const wchar_t *, const wchar_t *), wcsncmp(const wchar_t *, const wchar_t *, size_t),
    wmemcmp(const wchar_t *, const wchar_t *, size_t), wctob(wint_t), mbsinit(const mbstate_t *);
int wprintf(const wchar_t *, ...), fwprintf(struct _IO_FILE *, const wchar_t *, ...),
    swprintf(wchar_t *, size_t, const wchar_t *, ...), swscanf(const wchar_t *, const wchar_t *, ...);
wint_t btowc(int), fgetwc(struct _IO_FILE *), fputwc(wchar_t, struct _IO_FILE *), getwchar(void), putwchar(wchar_t);
long wcstol(const wchar_t *, wchar_t **, int);
unsigned long wcstoul(const wchar_t *, wchar_t **, int);
double wcstod(const wchar_t *, wchar_t **);
size_t mbrlen(const char *, size_t, mbstate_t *), mbrtowc(wchar_t *, const char *, size_t, mbstate_t *),
    wcrtomb(char *, wchar_t, mbstate_t *), mbsrtowcs(wchar_t *, const char **, size_t, mbstate_t *),
    wcsrtombs(char *, const wchar_t **, size_t, mbstate_t *);
#endif
