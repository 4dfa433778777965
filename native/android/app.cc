// The library of tilekit's own app, a NativeActivity: it runs Node once, as the launcher does, in a process that has an
// Activity for OpenXR. lib/adb/xr/app-process.ts is the other end, and describes the link.
#include <android/native_activity.h>
#include <pthread.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

#include "start_node.h"

namespace tilekit::android {
namespace {

// That of a program's main thread, which Node takes for granted.
constexpr size_t kStackBytes = size_t{8} << 20;
constexpr char kControl = 3;

std::atomic<int> control{-1};
// Copies, since Android frees its ANativeActivity with the Activity.
JavaVM* vm = nullptr;
jobject activityObject = nullptr;
std::array<struct sigaction, NSIG> earlierActions;

// Opens one stream of the link, whose socket is in the working folder. Its first byte says which it is.
int Connect(char stream) {
  const sockaddr_un address{AF_UNIX, "link"};
  const int link = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (link < 0) return -1;
  if (connect(link, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0 && write(link, &stream, 1) == 1) {
    return link;
  }
  close(link);
  return -1;
}

// An app's process has no parent to tell how it ended.
bool Tell(char kind, int number) {
  const std::array<char, 2> record{kind, static_cast<char>(number)};
  return TEMP_FAILURE_RETRY(send(control, record.data(), record.size(), MSG_NOSIGNAL)) > 0;
}

// Shows that Android has not frozen the process, and ends one whose job has gone.
void* Beat(void* /*unused*/) {
  while (Tell('b', 0)) sleep(1);
  _exit(0);
}

void OnCrash(int number, siginfo_t* info, void* context) {
  Tell('s', number);
  const struct sigaction& earlier = earlierActions[number];
  sigaction(number, &earlier, nullptr);
  // Android's handler writes the tombstone.
  if ((earlier.sa_flags & SA_SIGINFO) != 0) {
    earlier.sa_sigaction(number, info, context);
  } else {
    raise(number);
  }
}

void WatchTheEnd() {
  struct sigaction action{};
  action.sa_flags = SA_SIGINFO | SA_ONSTACK;
  action.sa_sigaction = OnCrash;
  for (const int number : {SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGTRAP}) {
    sigaction(number, &action, &earlierActions[number]);
  }
  // process.exit() would otherwise destroy the statics of Android's libraries under their threads.
  std::atexit([] { _exit(0); });
}

std::string ReadRequest() {
  std::string request;
  std::array<char, 4096> piece{};
  for (ssize_t count = 0; (count = TEMP_FAILURE_RETRY(read(control, piece.data(), piece.size()))) > 0;) {
    request.append(piece.data(), count);
  }
  return request;
}

// What only this process knows, for lib/xr/own-app.ts and lib/addon/load.ts.
void DescribeApp() {
  const auto address = [](const void* pointer) { return "," + std::to_string(reinterpret_cast<uintptr_t>(pointer)); };
  const std::string app =
      std::to_string(getpid()) + "," + std::to_string(control) + address(vm) + address(activityObject);
  setenv("TILEKIT_APP", app.c_str(), 1);
  Dl_info self{};
  dladdr(&control, &self);
  const std::string path = self.dli_fname;
  setenv("TILEKIT_ADDON", (path.substr(0, path.rfind('/')) + "/libtilekit.so").c_str(), 1);
}

void* RunNode(void* /*unused*/) {
  JNIEnv* env = nullptr;
  vm->AttachCurrentThread(&env, nullptr);
  for (char stream = 0; stream < kControl; stream++) {
    const int link = Connect(stream);
    if (link < 0 || dup2(link, stream) < 0) _exit(1);
  }
  std::string request = ReadRequest();
  std::vector<char*> words;
  for (size_t at = 0; at < request.size(); at += std::strlen(&request[at]) + 1) words.push_back(&request[at]);
  if (words.empty() || chdir(words[0]) != 0) _exit(1);
  size_t next = 1;
  while (next < words.size() && *words[next] != '\0') putenv(words[next++]);
  DescribeApp();
  void* node = dlopen("libnode.so", RTLD_NOW | RTLD_GLOBAL);
  WatchTheEnd();
  const int count = static_cast<int>(words.size() - ++next);
  words.push_back(nullptr);
  Tell('x', StartNode(node, count, &words[next]));
  _exit(0);
}

// Android calls an app that leaves its input unread "not responding".
int DrainInput(int /*file*/, int /*events*/, void* data) {
  auto* queue = static_cast<AInputQueue*>(data);
  for (AInputEvent* event = nullptr; AInputQueue_getEvent(queue, &event) >= 0;) {
    if (AInputQueue_preDispatchEvent(queue, event) == 0) AInputQueue_finishEvent(queue, event, 1);
  }
  return 1;
}

bool Start(ANativeActivity& activity) {
  if (control >= 0 || chdir(activity.internalDataPath) != 0) return false;
  control = Connect(kControl);
  if (control < 0) return false;
  vm = activity.vm;
  activityObject = activity.clazz;
  // OpenXR would be left with an Activity that is gone.
  activity.callbacks->onDestroy = [](ANativeActivity* /*activity*/) { _exit(0); };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kStackBytes);
  pthread_t thread{};
  return pthread_create(&thread, nullptr, Beat, nullptr) == 0 &&
         pthread_create(&thread, &attributes, RunNode, nullptr) == 0;
}

}  // namespace
}  // namespace tilekit::android

// It runs on Android's main thread, and must return.
extern "C" __attribute__((visibility("default"))) void ANativeActivity_onCreate(ANativeActivity* activity,
                                                                                void* /*savedState*/, size_t /*size*/) {
  activity->callbacks->onInputQueueCreated = [](ANativeActivity* /*activity*/, AInputQueue* queue) {
    AInputQueue_attachLooper(queue, ALooper_forThread(), ALOOPER_POLL_CALLBACK, tilekit::android::DrainInput, queue);
  };
  activity->callbacks->onInputQueueDestroyed = [](ANativeActivity* /*activity*/, AInputQueue* queue) {
    AInputQueue_detachLooper(queue);
  };
  // Opened from the headset's library, it has no job.
  if (!tilekit::android::Start(*activity)) ANativeActivity_finish(activity);
}
