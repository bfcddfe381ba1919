#ifndef __INVAR_DIRENT_H
#define __INVAR_DIRENT_H
#include <invar/library.h>
#include <sys/types.h>
typedef struct __dirstream DIR;
struct __INVAR_OPAQUE dirent { unsigned char d_type; char d_name[]; };
DIR *opendir(const char *);
struct dirent *readdir(DIR *);
int closedir(DIR *);
void rewinddir(DIR *);
extern const int __invar_DT_UNKNOWN, __invar_DT_DIR, __invar_DT_REG, __invar_DT_LNK;
#define DT_UNKNOWN __invar_DT_UNKNOWN
#define DT_DIR __invar_DT_DIR
#define DT_REG __invar_DT_REG
#define DT_LNK __invar_DT_LNK
#endif
