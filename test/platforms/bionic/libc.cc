// Android's C library for x86_64, as far as libnode.so needs it, over glibc. Only what differs between the two is here:
// scripts/platforms/mobile.js exports `bionic_NAME` as `NAME@LIBC`, and forwards every other name. The layouts and
// numbers are those of bionic's public headers. Name lookups are not mapped, and no test makes one.
#include <fcntl.h>
#include <netinet/in.h>
#include <semaphore.h>
#include <sys/select.h>
#include <unistd.h>

#include <cerrno>
#include <clocale>
#include <csignal>
#include <cstdarg>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <initializer_list>

// NOLINTBEGIN(bugprone-reserved-identifier): the names are the C library's.
namespace {

constexpr size_t kFileSize = 152;

// A signal set is one word, where glibc's is sixteen.
using Signals = uint64_t;

struct SignalAction {
  int flags;
  sighandler_t handler;
  Signals mask;
  void (*restorer)();
};

sigset_t Widen(Signals signals) {
  sigset_t set{};
  std::memcpy(&set, &signals, sizeof signals);
  return set;
}

Signals Narrow(const sigset_t& set) {
  Signals signals = 0;
  std::memcpy(&signals, &set, sizeof signals);
  return signals;
}

int ChangeMask(decltype(sigprocmask)* change, int how, const Signals* wanted, Signals* previous) {
  const sigset_t set = Widen(wanted != nullptr ? *wanted : 0);
  sigset_t old{};
  const int result = change(how, wanted != nullptr ? &set : nullptr, &old);
  if (previous != nullptr) *previous = Narrow(old);
  return result;
}

// As debuggerd's handler does, this records a crash and lets it take its course. The record is the signal's number, in
// the file that STANDIN_TOMBSTONES names.
void WriteTombstone(int number, siginfo_t* /*info*/, void* /*context*/) {
  if (const char* path = getenv("STANDIN_TOMBSTONES"))
    dprintf(open(path, O_WRONLY | O_CREAT | O_APPEND, 0644), "%d\n", number);
  signal(number, SIG_DFL);
  raise(number);
}

__attribute__((constructor)) void WatchForCrashes() {
  struct sigaction action{};
  action.sa_flags = SA_SIGINFO;
  action.sa_sigaction = WriteTombstone;
  for (const int number : {SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGTRAP}) sigaction(number, &action, nullptr);
}

}  // namespace

extern "C" {

// A variable cannot be forwarded by a jump, so the dynamic linker is told its address.
#define VARIABLE(name)                                                               \
  static auto Find_##name() { return reinterpret_cast<void (*)()>((void*)&(name)); } \
  void bionic_##name() __attribute__((ifunc("Find_" #name)));
VARIABLE(environ)
VARIABLE(in6addr_any)
VARIABLE(stdin)
VARIABLE(stdout)
VARIABLE(stderr)

// Older code reaches the standard streams as elements of this array.
char bionic___sF[3][kFileSize];

static FILE* Stream(void* file) {
  if (file == bionic___sF[0]) return stdin;
  if (file == bionic___sF[1]) return stdout;
  return file == bionic___sF[2] ? stderr : static_cast<FILE*>(file);
}

int bionic_fflush(void* file) { return fflush(Stream(file)); }
int bionic_fileno(void* file) { return fileno(Stream(file)); }
int bionic_getc(void* file) { return getc(Stream(file)); }
int bionic_ungetc(int character, void* file) { return ungetc(character, Stream(file)); }
int bionic_fputc(int character, void* file) { return fputc(character, Stream(file)); }
int bionic_fputs(const char* text, void* file) { return fputs(text, Stream(file)); }
int bionic_setvbuf(void* file, char* buffer, int mode, size_t size) {
  return setvbuf(Stream(file), buffer, mode, size);
}
size_t bionic_fwrite(const void* data, size_t size, size_t count, void* file) {
  return fwrite(data, size, count, Stream(file));
}
int bionic_vfprintf(void* file, const char* format, va_list values) { return vfprintf(Stream(file), format, values); }
int bionic_fprintf(void* file, const char* format, ...) {
  va_list values;
  va_start(values, format);
  const int result = bionic_vfprintf(file, format, values);
  va_end(values);
  return result;
}

int bionic_sigemptyset(Signals* set) { return *set = 0, 0; }
int bionic_sigfillset(Signals* set) { return *set = ~Signals{0}, 0; }
int bionic_sigaddset(Signals* set, int number) { return *set |= Signals{1} << (number - 1), 0; }
int bionic_sigdelset(Signals* set, int number) { return *set &= ~(Signals{1} << (number - 1)), 0; }
int bionic_sigprocmask(int how, const Signals* set, Signals* old) { return ChangeMask(sigprocmask, how, set, old); }
int bionic_pthread_sigmask(int how, const Signals* set, Signals* old) {
  return ChangeMask(pthread_sigmask, how, set, old);
}
int bionic_sigaction(int number, const SignalAction* wanted, SignalAction* previous) {
  struct sigaction action{}, old{};
  if (wanted != nullptr) {
    action.sa_flags = wanted->flags;
    action.sa_handler = wanted->handler;
    action.sa_mask = Widen(wanted->mask);
  }
  const int result = sigaction(number, wanted != nullptr ? &action : nullptr, &old);
  if (previous != nullptr) *previous = {old.sa_flags, old.sa_handler, Narrow(old.sa_mask), nullptr};
  return result;
}

// bionic's semaphore is too small for glibc's, so it holds a pointer to one.
int bionic_sem_init(sem_t** place, int shared, unsigned value) { return sem_init(*place = new sem_t, shared, value); }
int bionic_sem_destroy(sem_t** place) { return delete *place, 0; }
int bionic_sem_post(sem_t** place) { return sem_post(*place); }
int bionic_sem_wait(sem_t** place) { return sem_wait(*place); }
int bionic_sem_trywait(sem_t** place) { return sem_trywait(*place); }
int bionic_sem_timedwait(sem_t** place, const timespec* until) { return sem_timedwait(*place, until); }

long bionic_sysconf(int name) {
  constexpr int kNames[][2] = {{0x06, _SC_CLK_TCK},          {0x0b, _SC_OPEN_MAX},   {0x26, _SC_IOV_MAX},
                               {0x27, _SC_PAGESIZE},         {0x28, _SC_PAGESIZE},   {0x60, _SC_NPROCESSORS_CONF},
                               {0x61, _SC_NPROCESSORS_ONLN}, {0x62, _SC_PHYS_PAGES}, {0x63, _SC_AVPHYS_PAGES}};
  for (const auto& [bionic, glibc] : kNames) {
    if (name == bionic) return sysconf(glibc);
  }
  return -1;
}

int* bionic___errno() { return &errno; }
locale_t bionic_newlocale(int /*mask*/, const char* /*name*/, locale_t base) {
  return newlocale(LC_ALL_MASK, "C", base);
}
int bionic_strerror_r(int number, char* text, size_t size) { return snprintf(text, size, "%s", strerror(number)), 0; }
size_t bionic___strlen_chk(const char* text, size_t /*size*/) { return strlen(text); }
void bionic___FD_SET_chk(int file, fd_set* set, size_t /*size*/) { FD_SET(file, set); }
void bionic___FD_CLR_chk(int file, fd_set* set, size_t /*size*/) { FD_CLR(file, set); }
int bionic___FD_ISSET_chk(int file, const fd_set* set, size_t /*size*/) { return FD_ISSET(file, set); }
int bionic___system_property_get(const char* /*name*/, char* value) { return *value = '\0'; }
void bionic_android_set_abort_message(const char* message) { fputs(message, stderr); }
void bionic___assert2(const char* file, int line, const char* /*function*/, const char* condition) {
  fprintf(stderr, "%s:%d: %s is false\n", file, line, condition);
  abort();
}
void bionic___assert(const char* file, int line, const char* condition) { bionic___assert2(file, line, "", condition); }

// These are liblog's, whose symbols have no version. As on a device, nothing of the log reaches standard error.
int __android_log_print(int /*priority*/, const char* /*tag*/, const char* /*format*/, ...) { return 1; }
int __android_log_vprint(int /*priority*/, const char* /*tag*/, const char* /*format*/, va_list /*values*/) {
  return 1;
}
}
// NOLINTEND(bugprone-reserved-identifier)
