// The `node` program of a device.
#include <cstdarg>
#include <cstdio>
#include <cstring>

#include "start_node.h"

// On Android, Node writes an uncaught error to the system's log, where nobody at a terminal sees it. The linker finds
// this before liblog's function, so that those words go to standard error.
// NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" __attribute__((visibility("default"))) int __android_log_print(int priority, const char* tag,
                                                                          const char* format, ...) {
  using Print = int(int, const char*, const char*, va_list);
  static auto* const toLog = reinterpret_cast<Print*>(dlsym(RTLD_DEFAULT, "__android_log_vprint"));
  const bool isNode = tag != nullptr && std::strcmp(tag, "nodejs") == 0;
  va_list values;
  va_start(values, format);
  const int result =
      isNode || toLog == nullptr ? std::vfprintf(stderr, format, values) : toLog(priority, tag, format, values);
  va_end(values);
  return result;
}

int main(int count, char** arguments) {
  return tilekit::android::StartNode(dlopen("libnode.so", RTLD_NOW | RTLD_GLOBAL), count, arguments);
}
