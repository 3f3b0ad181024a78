#pragma once

#include <objectaudio/dsp/random.hpp>
