// Debian's headers of the NDK lack this one, of which native_activity.h needs two names.
#pragma once

struct ARect;
struct ANativeWindow;
