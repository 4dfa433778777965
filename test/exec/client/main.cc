// Runs the script in its argument. Steps are parted by semicolons:
//
//   open [plain] [featureless]          a device: without the extensions, or without the heap's feature
//        [heapless]                     or with only the tile queries
//        [writable]                     with no constant structure in its chain, for the stand-in, which edits that
//   describe                            prints what the physical device offers
//   memory NAME [size=] [ordinary] [map]
//   image NAME [in=MEMORY] [at=] [edge=] [samples=] [show] [unmade]        `show` prints its tile requirements
//         [usage=] [flags=] [listed] [wide]   more usage; with `wide` the tile usage is only in VK_KHR_extended_flags's
//         chain
//         [transient] [external]        in lazily allocated memory; with the chain of an image that is shared
//   transition IMAGE                    from the undefined layout
//   buffer NAME [in=MEMORY] [at=] [size=] [usage=] [flags=] [show]
//   tiles IMAGE [reserve=]              prints the answers of both queries
//   begin, submit [apart]               a command buffer; those so far, in one batch or in one each
//   bind [MEMORY], label [NAME]         without a name, each ends the last
//   pass IMAGE [load] [dynamic] [imageless] [secondaries] [resolve=IMAGE] [reserve=], end
//   secondary [MEMORY], execute
//   set IMAGE [unread=IMAGE] [to=BUFFER] [template] [push], draw [count=], dispatch
//   copy IMAGE, print                   prints the texel that the last dispatch or copy read
//   repeat count=, threads count=, fork the rest of the script: again and again, at once, or in parent and child
//   say WORD, wait, crash, kill         `wait` is for a line of standard input
//
// With `dangling`, begin, set and draw leave pointers dangling where Vulkan ignores them.
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <sstream>
#include <thread>

#include "client.h"

namespace client {
namespace {

using Steps = std::vector<Step>;

// A sanitizer's handler would turn the signal into an exit status.
void Crash() {
  std::signal(SIGSEGV, SIG_DFL);
  std::raise(SIGSEGV);
}

void Run(Client& client, const Steps& steps, size_t at) {
  static const std::map<std::string, void (Client::*)(const Step&)> kSteps = {{"open", &Client::Open},
                                                                              {"describe", &Client::Describe},
                                                                              {"memory", &Client::Memory},
                                                                              {"image", &Client::MakeImage},
                                                                              {"buffer", &Client::MakeBuffer},
                                                                              {"tiles", &Client::Tiles},
                                                                              {"begin", &Client::Begin},
                                                                              {"submit", &Client::Submit},
                                                                              {"bind", &Client::Bind},
                                                                              {"label", &Client::Label},
                                                                              {"transition", &Client::Transition},
                                                                              {"pass", &Client::BeginPass},
                                                                              {"end", &Client::EndPass},
                                                                              {"secondary", &Client::BeginSecondary},
                                                                              {"execute", &Client::EndSecondary},
                                                                              {"set", &Client::Set},
                                                                              {"draw", &Client::Draw},
                                                                              {"dispatch", &Client::Dispatch},
                                                                              {"copy", &Client::Copy},
                                                                              {"print", &Client::Print}};
  for (; at < steps.size(); at++) {
    const Step& step = steps[at];
    const std::string& name = step.words[0];
    if (name == "repeat") {
      for (uint64_t left = step.Number("count"); left > 0; left--) Run(client, steps, at + 1);
      return;
    }
    if (name == "threads") {
      std::vector<std::thread> threads(step.Number("count"));
      for (std::thread& thread : threads) {
        thread = std::thread([&, own = client]() mutable {
          own.TakeOwnPools();
          Run(own, steps, at + 1);
        });
      }
      for (std::thread& thread : threads) thread.join();
      return;
    }
    if (name == "fork") {
      if (fork() == 0) {
        Client child;
        Run(child, steps, at + 1);
        // At an ordinary exit, Mesa would wait for threads that only the parent has.
        _exit(0);
      }
      wait(nullptr);
    } else if (name == "say")
      std::puts(step.words[1].c_str());
    else if (name == "wait")
      std::getchar();
    else if (name == "crash")
      Crash();
    else if (name == "kill")
      std::raise(SIGKILL);
    else
      (client.*kSteps.at(name))(step);
  }
}

}  // namespace
}  // namespace client

int main(int count, char** arguments) {
  std::setvbuf(stdout, nullptr, _IOLBF, BUFSIZ);
  client::Steps steps;
  std::istringstream script(count > 1 ? arguments[1] : "");
  for (std::string line; std::getline(script, line, ';');) {
    std::istringstream words(line);
    client::Step step;
    for (std::string word; words >> word;) step.words.push_back(word);
    if (!step.words.empty()) steps.push_back(step);
  }
  client::Client client;
  client::Run(client, steps, 0);
}
