// Preloaded into a program that draws to an X window through lavapipe. It stops the program's clock, so that each run
// draws the same, prints a hash of each picture, and ends the program after STILL_FRAMES of them.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

// What vkd3d's demos call.
int gettimeofday(int64_t* time, void* zone) {
  (void)zone;
  time[0] = 1;
  time[1] = 0;
  return 0;
}

// The driver needs the true time, for its waits.
int clock_gettime(clockid_t clock, struct timespec* time) {
  Dl_info caller;
  Dl_info program;
  if (!dladdr(__builtin_return_address(0), &caller) || !dladdr((void*)getauxval(AT_ENTRY), &program) ||
      caller.dli_fbase != program.dli_fbase)
    return (int)syscall(SYS_clock_gettime, clock, time);
  *time = (struct timespec){1, 0};
  return 0;
}

// In libxcb's place. Nobody looks at the window.
unsigned xcb_put_image(void* connection, uint8_t format, uint32_t drawable, uint32_t context, uint16_t width,
                       uint16_t height, int16_t x, int16_t y, uint8_t padding, uint8_t depth, uint32_t length,
                       const uint8_t* data) {
  static long frames;
  (void)connection, (void)format, (void)drawable, (void)context, (void)x, (void)y, (void)padding, (void)depth;
  uint32_t hash = 0;
  uint32_t edges = 0;
  for (uint32_t at = 4; at < length; at++) {
    hash = hash * 31 + data[at];
    edges += data[at] != data[at - 4];
  }
  dprintf(STDOUT_FILENO, "picture %ux%u %08x %s\n", width, height, hash, edges > 0 ? "drawn" : "blank");
  const char* last = getenv("STILL_FRAMES");
  if (last != NULL && ++frames == strtol(last, NULL, 10)) _exit(0);
  return 0;
}
