#include "layer/system.h"

#include <cstdint>
#include <cstring>

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/un.h>
#include <unistd.h>

#include <cerrno>
#endif

namespace tilekit::layer::system {
namespace {

constexpr uintptr_t kSmallestPage = 4096;

void* spool = nullptr;

// Repeats a call that moves some of the bytes, and gives how many: none at the end.
template <typename Byte, typename Move>
bool MoveAll(Byte* bytes, size_t size, Move move) {
  while (size > 0) {
    const size_t moved = move(bytes, size);
    if (moved == 0) return false;
    bytes += moved;
    size -= moved;
  }
  return true;
}

#ifdef _WIN32

constexpr DWORD kPatienceMs = 10000;

HANDLE pipe = INVALID_HANDLE_VALUE;

size_t SendSome(const char* bytes, size_t size) {
  DWORD moved = 0;
  return WriteFile(pipe, bytes, static_cast<DWORD>(size), &moved, nullptr) ? moved : 0;
}

size_t ReceiveSome(char* bytes, size_t size) {
  DWORD moved = 0;
  return ReadFile(pipe, bytes, static_cast<DWORD>(size), &moved, nullptr) ? moved : 0;
}

bool ByteIsReadable(const void* byte) {
  char copy = 0;
  return ReadProcessMemory(GetCurrentProcess(), byte, &copy, 1, nullptr) != 0;
}

HANDLE Open(const char* path) {
  wchar_t wide[1024];
  if (MultiByteToWideChar(CP_UTF8, 0, path, -1, wide, 1024) == 0) return INVALID_HANDLE_VALUE;
  const DWORD sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
  return CreateFileW(wide, GENERIC_READ | GENERIC_WRITE, sharing, nullptr, OPEN_EXISTING, 0, nullptr);
}

#else

constexpr timeval kPatience = {10, 0};
// Room for some frames, so that the program need not wait while tilekit is busy. The kernel may give less.
constexpr int kSendBuffer = 1 << 23;

int connection = -1;
size_t spoolSize = 0;

template <typename Call>
size_t Uninterrupted(Call call) {
  ssize_t result = call();
  while (result < 0 && errno == EINTR) result = call();
  return result > 0 ? static_cast<size_t>(result) : 0;
}

size_t SendSome(const char* bytes, size_t size) {
  return Uninterrupted([&] { return send(connection, bytes, size, MSG_NOSIGNAL); });
}

size_t ReceiveSome(char* bytes, size_t size) {
  return Uninterrupted([&] { return recv(connection, bytes, size, 0); });
}

// The kernel reads a new signal mask before it finds that it has been told nothing to do with it. The bare call keeps a
// program's sanitizer out of it.
bool ByteIsReadable(const void* byte) {
  constexpr uintptr_t kMaskSize = 8;
  const int before = errno;
  const uintptr_t mask = reinterpret_cast<uintptr_t>(byte) / kMaskSize * kMaskSize;
  const bool readable = syscall(SYS_rt_sigprocmask, -1, mask, nullptr, kMaskSize) != 0 && errno == EINVAL;
  errno = before;
  return readable;
}

#endif

}  // namespace

#ifdef _WIN32

std::string ReadBesideLibrary(const char* /*name*/) { return {}; }

bool Connect(const char* path, bool /*remote*/) {
  do pipe = Open(path);
  while (pipe == INVALID_HANDLE_VALUE && GetLastError() == ERROR_PIPE_BUSY && WaitNamedPipeA(path, kPatienceMs));
  return pipe != INVALID_HANDLE_VALUE;
}

void* MapSpool(const char* path, size_t size) {
  const HANDLE file = Open(path);
  if (file == INVALID_HANDLE_VALUE) return nullptr;
  const HANDLE mapping = CreateFileMappingW(file, nullptr, PAGE_READWRITE, 0, 0, nullptr);
  CloseHandle(file);
  if (mapping == nullptr) return nullptr;
  spool = MapViewOfFile(mapping, FILE_MAP_WRITE, 0, 0, size);
  CloseHandle(mapping);
  return spool;
}

void Disconnect() {
  if (spool != nullptr) UnmapViewOfFile(spool);
  if (pipe != INVALID_HANDLE_VALUE) CloseHandle(pipe);
  spool = nullptr;
  pipe = INVALID_HANDLE_VALUE;
}

void StayLoaded(void (* /*inForkedChild*/)()) {
  HMODULE module = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     reinterpret_cast<LPCWSTR>(&spool), &module);
}

#else

std::string ReadBesideLibrary(const char* name) {
  Dl_info library{};
  if (dladdr(&connection, &library) == 0 || library.dli_fname == nullptr) return {};
  std::string path = library.dli_fname;
  path.resize(path.rfind('/') + 1);
  const int file = open((path + name).c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return {};
  char text[512];
  const size_t size = Uninterrupted([&] { return read(file, text, sizeof text); });
  close(file);
  return {text, size};
}

bool Connect(const char* given, bool remote) {
  sockaddr_un address{};
  address.sun_family = AF_UNIX;
  const size_t length = std::strlen(given);
  if (length >= sizeof address.sun_path) return false;
  std::memcpy(address.sun_path, given, length + 1);
  if (*given == '@') address.sun_path[0] = 0;
  connection = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (connection < 0) return false;
  setsockopt(connection, SOL_SOCKET, SO_SNDBUF, &kSendBuffer, sizeof kSendBuffer);
  if (remote)
    for (const int option : {SO_SNDTIMEO, SO_RCVTIMEO})
      setsockopt(connection, SOL_SOCKET, option, &kPatience, sizeof kPatience);
  // Every byte of an abstract address counts, so none may follow the name.
  const auto size = static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + length);
  return connect(connection, reinterpret_cast<sockaddr*>(&address), size) == 0;
}

void* MapSpool(const char* path, size_t size) {
  const int file = open(path, O_RDWR | O_CLOEXEC);
  if (file < 0) return nullptr;
  spoolSize = size;
  void* mapped = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  close(file);
  return spool = mapped == MAP_FAILED ? nullptr : mapped;
}

void Disconnect() {
  if (spool != nullptr) munmap(spool, spoolSize);
  if (connection >= 0) close(connection);
  spool = nullptr;
  connection = -1;
}

// The link's `-z nodelete` does the rest.
void StayLoaded(void (*inForkedChild)()) { pthread_atfork(nullptr, nullptr, inForkedChild); }

#endif

bool Send(const void* bytes, size_t size) { return MoveAll(static_cast<const char*>(bytes), size, SendSome); }

bool Receive(void* bytes, size_t size) { return MoveAll(static_cast<char*>(bytes), size, ReceiveSome); }

bool Readable(const void* bytes, size_t size) {
  const auto first = reinterpret_cast<uintptr_t>(bytes);
  if (first + size < first) return false;
  for (uintptr_t at = first; at < first + size; at = (at | (kSmallestPage - 1)) + 1)
    if (!ByteIsReadable(reinterpret_cast<const void*>(at))) return false;
  return true;
}

}  // namespace tilekit::layer::system
