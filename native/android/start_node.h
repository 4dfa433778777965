// nodejs-mobile supplies Node only as a library, which the launcher and the app both start.
#pragma once

#include <dlfcn.h>

#include <csignal>
#include <cstdio>

namespace tilekit::android {

// Takes what dlopen gave for libnode.so, and gives Node's exit status. The arguments must lie one after another.
inline int StartNode(void* node, int count, char** arguments) {
  // node::Start(int, char**)
  void* start = node != nullptr ? dlsym(node, "_ZN4node5StartEiPPc") : nullptr;
  if (start == nullptr) {
    std::fprintf(stderr, "%s\n", dlerror());
    return 1;
  }
  // Node takes SIGSEGV for WebAssembly's bounds checks. It passes any other on only to a handler that it was told of,
  // and Android's is the one that writes a crash's tombstone.
  using Handler = void (*)(int, siginfo_t*, void*);
  // node::RegisterSignalHandler(int, Handler, bool)
  void* tell = dlsym(node, "_ZN4node21RegisterSignalHandlerEiPFviP7siginfoPvEb");
  struct sigaction crash{};
  sigaction(SIGSEGV, nullptr, &crash);
  if (tell != nullptr && (crash.sa_flags & SA_SIGINFO) != 0) {
    reinterpret_cast<void (*)(int, Handler, bool)>(tell)(SIGSEGV, crash.sa_sigaction, false);
    // A Node without those checks has now installed it, and dropped its flags.
    sigaction(SIGSEGV, &crash, nullptr);
  }
  return reinterpret_cast<int (*)(int, char**)>(start)(count, arguments);
}

}  // namespace tilekit::android
