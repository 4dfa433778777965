// Hands the engine's handles to a script.
#include "bindings.h"

#include <napi.h>

#include <memory>
#include <stdexcept>

#include "engine.h"

namespace {

using Info = const Napi::CallbackInfo&;

// The script binds this much tile memory for the eye pass.
constexpr VkDeviceSize kReserve = 1 << 20;

// Always a bigint, and unsigned: Android's pointers have their top bit set.
template <typename Pointer>
Napi::BigInt Handle(Napi::Env env, Pointer pointer) {
  return Napi::BigInt::New(env, reinterpret_cast<uint64_t>(pointer));
}

Napi::Array Names(Napi::Env env, const std::vector<const char*>& names) {
  auto array = Napi::Array::New(env);
  for (const char* name : names) array[array.Length()] = name;
  return array;
}

template <typename Action>
void ThrowingToScript(Napi::Env env, Action action) {
  try {
    action();
  } catch (const std::runtime_error& error) {
    throw Napi::Error::New(env, error.what());
  }
}

Napi::Value Start(Info info) {
  const Napi::Env env = info.Env();
  const auto owner = std::make_shared<std::unique_ptr<Engine>>(std::make_unique<Engine>(kReserve));
  Engine& engine = **owner;
  ThrowingToScript(env, [&] { engine.start(); });

  auto vulkan = Napi::Object::New(env);
  vulkan["getInstanceProcAddr"] = Handle(env, &vkGetInstanceProcAddr);
  vulkan["instance"] = Handle(env, engine.instance);
  vulkan["physicalDevice"] = Handle(env, engine.physicalDevice);
  vulkan["device"] = Handle(env, engine.device);
  vulkan["extensions"] = Names(env, engine.extensions);
  vulkan["features"] = Names(env, engine.features);

  auto xr = Napi::Object::New(env);
  xr["getInstanceProcAddr"] = Handle(env, &xrGetInstanceProcAddr);
  xr["instance"] = Handle(env, engine.xr);
  xr["session"] = Handle(env, engine.session);
  xr["extensions"] = Names(env, engine.xrExtensions);

  auto host = Napi::Object::New(env);
  host["vulkan"] = vulkan;
  host["xr"] = xr;
  host["framebuffer"] = Handle(env, engine.framebuffer);
  host["reserve"] = static_cast<double>(kReserve);
  host["frame"] = Napi::Function::New(env, [owner](Info call) {
    if (!*owner) throw Napi::Error::New(call.Env(), "The host has stopped");
    const auto record = [&] { call[0].As<Napi::Function>()({Handle(call.Env(), (*owner)->commands)}); };
    ThrowingToScript(call.Env(), [&] { (*owner)->frame(record); });
  });
  host["stop"] = Napi::Function::New(env, [owner](Info /*call*/) { owner->reset(); });
  return host;
}

}  // namespace

napi_value ExportHost(napi_env env, napi_value exports) {
  Napi::Object(env, exports)["start"] = Napi::Function::New(env, Start);
  return exports;
}
