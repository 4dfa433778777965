// What Android does for a NativeActivity, as a libandroid.so that also holds the `main` of the app's process. Its
// arguments are the app's library and its folder of files. It kills an app that Android would call not responding.
#include <android/native_activity.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <string>

namespace {

constexpr unsigned kPatienceSeconds = 5;

// Never read, and with Android's tag in its top byte.
auto* const kActivityObject = reinterpret_cast<jobject>(0xb400007abcdef011);

std::atomic<bool> finishing{false};
ALooper_callbackFunc onInput = nullptr;
void* inputData = nullptr;
int unread = 2;
int unfinished = 0;

// The stand-in runtime takes only these two, and only from a process that has attached a thread.
jint Attach(JavaVM* vm, JNIEnv** env, void* /*arguments*/) {
  const auto address = [](const void* pointer) { return std::to_string(reinterpret_cast<uintptr_t>(pointer)); };
  if (gettid() != getpid()) setenv("STANDIN_ACTIVITY", (address(vm) + "," + address(kActivityObject)).c_str(), 1);
  *env = nullptr;
  return JNI_OK;
}

}  // namespace

void ANativeActivity_finish(ANativeActivity* /*activity*/) { finishing = true; }

ALooper* ALooper_forThread() { return gettid() == getpid() ? reinterpret_cast<ALooper*>(&onInput) : nullptr; }

void AInputQueue_attachLooper(AInputQueue* /*queue*/, ALooper* looper, int /*ident*/, ALooper_callbackFunc callback,
                              void* data) {
  if (looper == nullptr) abort();
  onInput = callback;
  inputData = data;
}

void AInputQueue_detachLooper(AInputQueue* /*queue*/) { onInput = nullptr; }

int32_t AInputQueue_getEvent(AInputQueue* /*queue*/, AInputEvent** event) {
  if (unread == 0) return -1;
  unread--;
  unfinished++;
  *event = reinterpret_cast<AInputEvent*>(&unread);
  return 0;
}

int32_t AInputQueue_preDispatchEvent(AInputQueue* /*queue*/, AInputEvent* /*event*/) { return 0; }

void AInputQueue_finishEvent(AInputQueue* /*queue*/, AInputEvent* /*event*/, int /*handled*/) { unfinished--; }

int main(int count, char** arguments) {
  void* library = count == 3 ? dlopen(arguments[1], RTLD_NOW | RTLD_LOCAL) : nullptr;
  void* create = library != nullptr ? dlsym(library, "ANativeActivity_onCreate") : nullptr;
  if (create == nullptr || chdir("/") != 0) {
    std::fprintf(stderr, "%s\n", dlerror());
    abort();
  }
  const int nowhere = open("/dev/null", O_RDWR);
  if (nowhere < 0) abort();
  for (int stream = 0; stream < 3; stream++) dup2(nowhere, stream);
  JNIInvokeInterface functions{};
  functions.AttachCurrentThread = Attach;
  JavaVM vm{&functions};
  ANativeActivityCallbacks callbacks{};
  ANativeActivity activity{};
  activity.callbacks = &callbacks;
  activity.vm = &vm;
  activity.clazz = kActivityObject;
  activity.internalDataPath = arguments[2];

  alarm(kPatienceSeconds);
  reinterpret_cast<ANativeActivity_createFunc*>(create)(&activity, nullptr, 0);
  if (callbacks.onInputQueueCreated != nullptr) {
    callbacks.onInputQueueCreated(&activity, reinterpret_cast<AInputQueue*>(&unread));
  }
  if (onInput != nullptr) onInput(0, ALOOPER_EVENT_INPUT, inputData);
  if (unread + unfinished == 0) alarm(0);
  while (!finishing) usleep(20'000);
  if (callbacks.onDestroy != nullptr) callbacks.onDestroy(&activity);
  _exit(0);
}
