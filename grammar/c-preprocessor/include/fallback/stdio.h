#ifndef __INVAR_STDIO_H
#define __INVAR_STDIO_H
#include <invar/library.h>
extern const int __invar_BUFSIZ, __invar_FILENAME_MAX, __invar_FOPEN_MAX, __invar_L_tmpnam, __invar_TMP_MAX,
    __invar__IOFBF, __invar__IOLBF, __invar__IONBF;
#define BUFSIZ __invar_BUFSIZ
#define FILENAME_MAX __invar_FILENAME_MAX
#define FOPEN_MAX __invar_FOPEN_MAX
#define L_tmpnam __invar_L_tmpnam
#define TMP_MAX __invar_TMP_MAX
#define _IOFBF __invar__IOFBF
#define _IOLBF __invar__IOLBF
#define _IONBF __invar__IONBF
#define EOF (-1)
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define stdin stdin
#define stdout stdout
#define stderr stderr
typedef struct _IO_FILE FILE;
typedef struct __INVAR_OPAQUE { long __position; } fpos_t;
extern FILE *stdin, *stdout, *stderr;
FILE *fopen(const char *, const char *), *freopen(const char *, const char *, FILE *), *tmpfile(void);
int fclose(FILE *), fflush(FILE *), setvbuf(FILE *, char *, int, size_t), feof(FILE *), ferror(FILE *);
void setbuf(FILE *, char *), rewind(FILE *), clearerr(FILE *), perror(const char *);
int remove(const char *), rename(const char *, const char *);
char *tmpnam(char *), *fgets(char *, int, FILE *), *gets(char *);
int printf(const char *, ...), fprintf(FILE *, const char *, ...), sprintf(char *, const char *, ...),
    snprintf(char *, size_t, const char *, ...);
int scanf(const char *, ...), fscanf(FILE *, const char *, ...), sscanf(const char *, const char *, ...);
int vprintf(const char *, __builtin_va_list), vfprintf(FILE *, const char *, __builtin_va_list),
    vsprintf(char *, const char *, __builtin_va_list), vsnprintf(char *, size_t, const char *, __builtin_va_list);
int vscanf(const char *, __builtin_va_list), vfscanf(FILE *, const char *, __builtin_va_list),
    vsscanf(const char *, const char *, __builtin_va_list);
int fgetc(FILE *), getc(FILE *), getchar(void), ungetc(int, FILE *);
int fputc(int, FILE *), putc(int, FILE *), putchar(int), fputs(const char *, FILE *), puts(const char *);
size_t fread(void *, size_t, size_t, FILE *), fwrite(const void *, size_t, size_t, FILE *);
int fgetpos(FILE *, fpos_t *), fsetpos(FILE *, const fpos_t *), fseek(FILE *, long, int);
long ftell(FILE *);
#ifdef __INVAR_POSIX
typedef __builtin_va_list va_list;
FILE *fdopen(int, const char *), *popen(const char *, const char *), *fmemopen(void *, size_t, const char *),
    *open_memstream(char **, size_t *);
int fileno(FILE *), pclose(FILE *), getc_unlocked(FILE *), getchar_unlocked(void), putc_unlocked(int, FILE *),
    putchar_unlocked(int), dprintf(int, const char *, ...), asprintf(char **, const char *, ...),
    vasprintf(char **, const char *, __builtin_va_list), ftrylockfile(FILE *);
void flockfile(FILE *), funlockfile(FILE *);
__PTRDIFF_TYPE__ getline(char **, size_t *, FILE *), getdelim(char **, size_t *, int, FILE *);
#ifdef __LP64__
typedef long off_t, ssize_t;
int fseeko(FILE *, off_t, int);
off_t ftello(FILE *);
#endif
#endif
#pragma invar undecided L_ctermid L_cuserid P_tmpdir RENAME_EXCHANGE RENAME_NOREPLACE SEEK_DATA SEEK_HOLE
#endif
