#include "layer/connection.h"

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <new>
#include <string>

#include "layer/copier.h"
#include "layer/system.h"

namespace tilekit::layer {
namespace {

constexpr uint32_t kProtocolVersion = 3;

enum Kind : uint16_t { kHello, kDescribe, kCall, kQuestion };

struct Header {
  uint32_t size;
  Kind kind;
  uint16_t call;
  uint32_t device;
};

// Where tilekit listens, and the secrets by which each end knows the other where any process could connect.
struct Link {
  std::string address;
  std::string token;
  std::string proof;
  // It leads to another machine.
  bool remote = false;
};

// An app has no environment, so its link is three lines of a file beside the library.
Link FindLink() {
  if (const char* address = std::getenv("TILEKIT_EXEC_SOCKET")) return {address, "", "", false};
  const std::string text = system::ReadBesideLibrary("libVkLayer_tilekit.link");
  Link link;
  link.remote = true;
  size_t start = 0;
  for (std::string* line : {&link.address, &link.token, &link.proof}) {
    const size_t end = text.find('\n', start);
    if (end == std::string::npos) return {};
    line->assign(text.data() + start, end - start);
    start = end + 1;
  }
  return link;
}

// Records wait here to be sent many at a time. On tilekit's own machine it is a mapped file, in which tilekit finds the
// last ones however the process ends.
struct Spool {
  // How much was sent before the first of `bytes`.
  std::atomic<uint64_t> start;
  std::atomic<uint64_t> used;
  char bytes[65536 - 16];
};

struct Connection {
  std::mutex mutex;
  bool tried = false;
  bool greeted = false;
  // Null while there is no connection.
  Spool* spool = nullptr;
  Spool unmapped{};
  Settings settings{};
  Copier copier;
  std::unordered_map<std::string, Call> calls;
  std::vector<char> record;

  void Begin(Kind kind, uint32_t call, uint32_t device) {
    const Header header{0, kind, static_cast<uint16_t>(call), device};
    record.resize(sizeof header);
    std::memcpy(record.data(), &header, sizeof header);
  }

  void Seal() {
    const auto size = static_cast<uint32_t>(record.size());
    std::memcpy(record.data(), &size, sizeof size);
  }

  bool Drop() {
    if (spool != nullptr)
      std::fputs("tilekit: tilekit exec has gone. The program runs on unchecked, and no answer is modelled any more.\n",
                 stderr);
    system::Disconnect();
    spool = nullptr;
    return false;
  }

  bool Send(const char* bytes, size_t size) {
    if (!system::Send(bytes, size)) return Drop();
    spool->used = 0;
    spool->start += size;
    return true;
  }

  bool Flush() { return Send(spool->bytes, spool->used); }

  bool Post() {
    Seal();
    if (spool->used + record.size() > sizeof spool->bytes && !Flush()) return false;
    if (record.size() > sizeof spool->bytes) return Send(record.data(), record.size());
    const uint64_t used = spool->used;
    std::memcpy(spool->bytes + used, record.data(), record.size());
    spool->used.store(used + record.size(), std::memory_order_release);
    return true;
  }

  bool Exchange(void* reply, size_t size) { return Post() && Flush() && (system::Receive(reply, size) || Drop()); }

  bool Greet(const Link& link) {
    Begin(kHello, kProtocolVersion, 0);
    record.insert(record.end(), link.token.begin(), link.token.end());
    Seal();
    uint32_t words = 0;
    if (!system::Connect(link.address.c_str(), link.remote) || !system::Send(record.data(), record.size()) ||
        !system::Receive(&settings, sizeof settings) ||
        std::strncmp(settings.proof, link.proof.c_str(), sizeof settings.proof) != 0 ||
        !system::Receive(&words, sizeof words))
      return Drop();
    std::vector<uint32_t> plan(words);
    if (!system::Receive(plan.data(), words * sizeof(uint32_t))) return Drop();
    copier.Load(plan.data());
    spool = link.remote ? &unmapped : static_cast<Spool*>(system::MapSpool(settings.spool, sizeof(Spool)));
    if (spool == nullptr) return Drop();
    spool->used = 0;
    spool->start = record.size();
    return true;
  }

  Call Describe(const char* name) {
    const auto found = calls.find(name);
    if (found != calls.end()) return found->second;
    Call call{};
    Begin(kDescribe, 0, 0);
    record.insert(record.end(), name, name + std::strlen(name));
    return spool != nullptr && Exchange(&call, sizeof call) ? calls[name] = call : Call{};
  }
};

// Never destroyed: a program may still call Vulkan while the process exits.
Connection& TheConnection() {
  static Connection* connection = [] {
    // A child must not write among its parent's records. It connects anew if it makes an instance.
    system::StayLoaded([] {
      Connection& inherited = TheConnection();
      new (&inherited.mutex) std::mutex();
      inherited.spool = nullptr;
      inherited.tried = false;
      system::Disconnect();
    });
    // Another thread may hold the lock and never run again.
    std::atexit([] {
      Connection& ending = TheConnection();
      const std::unique_lock lock(ending.mutex, std::try_to_lock);
      if (lock.owns_lock() && ending.spool == &ending.unmapped) ending.Flush();
    });
    return new Connection();
  }();
  return *connection;
}

}  // namespace

const Settings* Connect() {
  Connection& connection = TheConnection();
  const std::lock_guard lock(connection.mutex);
  if (!connection.tried) {
    const Link link = FindLink();
    connection.tried = true;
    connection.greeted = !link.address.empty() && connection.Greet(link);
  }
  return connection.greeted ? &connection.settings : nullptr;
}

Call Describe(const char* name) {
  Connection& connection = TheConnection();
  const std::lock_guard lock(connection.mutex);
  return connection.Describe(name);
}

void Tell(const Call& call, uint32_t device, const Word* arguments) {
  Connection& connection = TheConnection();
  const std::lock_guard lock(connection.mutex);
  if (connection.spool == nullptr) return;
  connection.Begin(kCall, call.number, device);
  connection.copier.Copy(call.type, arguments, connection.record);
  if (connection.Post() && call.moment == Call::kBeforeAndAtOnce) connection.Flush();
}

bool Ask(const char* name, uint32_t device, const Word* arguments, Answer& answer) {
  Connection& connection = TheConnection();
  const std::lock_guard lock(connection.mutex);
  const Call call = connection.Describe(name);
  if (connection.spool == nullptr) return false;
  connection.Begin(kQuestion, call.number, device);
  connection.copier.Copy(call.type, arguments, connection.record);
  uint64_t count = 0;
  if (!connection.Exchange(&count, sizeof count)) return false;
  answer.resize(count);
  return system::Receive(answer.data(), count * sizeof count) || connection.Drop();
}

size_t SizeOfStructure(uint32_t sType) { return TheConnection().copier.SizeOf(sType); }

std::shared_ptr<const Clone> CloneOf(const void* structure) {
  auto clone = std::make_shared<Clone>();
  return TheConnection().copier.CloneLink(structure, *clone) != nullptr ? clone : nullptr;
}

void KeepTemplate(VkDescriptorUpdateTemplate handle, const VkDescriptorUpdateTemplateEntry* entries, uint32_t count) {
  Connection& connection = TheConnection();
  const std::lock_guard lock(connection.mutex);
  if (count == 0)
    connection.copier.templates.erase(Arguments::ToWord(handle));
  else
    connection.copier.templates[Arguments::ToWord(handle)].assign(entries, entries + count);
}

}  // namespace tilekit::layer
