// What the layer needs of Linux, Android or Windows.
#pragma once

#include <cstddef>
#include <string>

namespace tilekit::layer::system {

// The start of a file in the folder of the layer's own library. Empty where there is none.
std::string ReadBesideLibrary(const char* name);

// Connects to tilekit's named pipe or socket, which is abstract if its address begins with `@`. A `remote` tilekit can
// fall silent without hanging up, as when its computer sleeps, and then counts as gone.
bool Connect(const char* address, bool remote);

// Each moves all the bytes, or gives false once tilekit has gone.
bool Send(const void* bytes, size_t size);
bool Receive(void* bytes, size_t size);

// Maps a file that tilekit made, so that what is written there outlives a crash. Null where that fails.
void* MapSpool(const char* path, size_t size);

// Lets go of the connection and the spool.
void Disconnect();

// Whether the bytes can be read without a fault.
bool Readable(const void* bytes, size_t size);

// Keeps the layer, and so its connection, from one instance to the next.
void StayLoaded(void (*inForkedChild)());

}  // namespace tilekit::layer::system
