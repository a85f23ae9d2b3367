// Preloaded into a server, this makes its writes or syncs fail, or kills it at one.
//
// While the file FAULT_SWITCH exists, FAULT_SKIP calls pass and the next FAULT_COUNT fail. FAULT_KIND is
// "write", "sync", or "kill", which counts both and renames too.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static atomic_long calls;

static int fails(const char *call) {
    const char *kind = getenv("FAULT_KIND");
    int kills = strcmp(kind, "kill") == 0;
    if ((!kills && strcmp(kind, call) != 0) || access(getenv("FAULT_SWITCH"), F_OK) != 0) return 0;
    long due = calls++ - atol(getenv("FAULT_SKIP"));
    if (due < 0 || due >= atol(getenv("FAULT_COUNT"))) return 0;
    if (kills) raise(SIGKILL);
    errno = EIO;
    return 1;
}

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

ssize_t pwrite64(int file, const void *bytes, size_t count, off64_t offset) {
    return fails("write") ? -1 : REAL(pwrite64)(file, bytes, count, offset);
}

int fdatasync(int file) { return fails("sync") ? -1 : REAL(fdatasync)(file); }

int fsync(int file) { return fails("sync") ? -1 : REAL(fsync)(file); }

int rename(const char *from, const char *to) { return fails("rename") ? -1 : REAL(rename)(from, to); }
