// How tests steer a stand-in and hear from it. docs/architecture.md lists the options.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <optional>
#include <sstream>
#include <string>

namespace standin {

inline std::string Variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

// TILEKIT_STANDIN holds `name` and `name=value` items between commas. It is read afresh each time, so that a test
// can change it while a device is open.
inline std::string Options() { return "," + Variable("TILEKIT_STANDIN") + ","; }

inline bool Option(const std::string& item) { return Options().find("," + item + ",") != std::string::npos; }

inline std::optional<std::string> Value(const std::string& name) {
  const std::string options = Options();
  const size_t at = options.find("," + name + "=");
  if (at == std::string::npos) return std::nullopt;
  const size_t start = at + name.size() + 2;
  return options.substr(start, options.find(',', start) - start);
}

inline long Number(const std::string& name, long otherwise) {
  const auto value = Value(name);
  return value ? std::stol(*value) : otherwise;
}

// One line of JSON in the file that TILEKIT_STANDIN_LOG names, written when it goes out of scope.
class Log {
 public:
  Log(const char* kind, const std::string& name) { line_ << "{\"" << kind << "\":" << Quoted(name); }
  Log(const Log&) = delete;
  Log& operator=(const Log&) = delete;
  ~Log() {
    if (FILE* file = std::fopen(Variable("TILEKIT_STANDIN_LOG").c_str(), "a")) {
      std::fputs((line_.str() + "}\n").c_str(), file);
      std::fclose(file);
    }
  }

  // `value` must print as JSON.
  template <typename T>
  Log& operator()(const char* key, const T& value) {
    line_ << ",\"" << key << "\":" << std::boolalpha << value;
    return *this;
  }

  static std::string Quoted(const std::string& text) {
    std::string quoted = "\"";
    for (const char c : text) quoted += c == '"' || c == '\\' ? '\'' : c < ' ' ? ' ' : c;
    return quoted + '"';
  }

  template <typename Handle>
  static std::string Of(Handle handle) {
    return Quoted(std::to_string(reinterpret_cast<uintptr_t>(handle)));
  }

  // In the shape of the library's own tiles.
  template <typename Size, typename Apron, typename Origin>
  static std::string Tile(const Size& size, const Apron& apron, const Origin& origin) {
    std::ostringstream json;
    json << R"({"tileSize":{"width":)" << size.width << R"(,"height":)" << size.height << R"(,"depth":)" << size.depth
         << R"(},"apronSize":{"width":)" << apron.width << R"(,"height":)" << apron.height << R"(},"origin":{"x":)"
         << origin.x << R"(,"y":)" << origin.y << "}}";
    return json.str();
  }

 private:
  std::ostringstream line_;
};

// Records a broken rule, and gives whether it was kept.
inline bool Require(bool kept, const std::string& rule) {
  if (kept) return true;
  const Log log("violation", rule);
  if (Variable("TILEKIT_STANDIN_LOG").empty()) std::fprintf(stderr, "stand-in: %s\n", rule.c_str());
  return false;
}

// Whether this call must fail: `fail=NAME` fails every call of a function, and `counter=N` the Nth call that can
// fail since the options last changed.
inline bool MustFail(const std::string& function, const char* counter) {
  static std::mutex mutex;
  static std::string seen;
  static std::string previous;
  static long calls = 0;
  const std::lock_guard lock(mutex);
  if (seen != Options()) calls = 0;
  seen = Options();
  // A run of polls counts once, since its length depends on the machine.
  const bool counts = function != "vkWaitForFences" || function != previous;
  previous = function;
  const bool fails = (counts && ++calls == Number(counter, 0)) || Option("fail=" + function);
  if (fails) {
    const Log log("injected", function);
  }
  return fails;
}

// A handle with Android's tag in its top byte, which no `number` can hold.
template <typename Handle>
Handle TaggedHandle() {
  static uint64_t last = 0xb400007000000001;
  return reinterpret_cast<Handle>(last += 16);
}

}  // namespace standin
