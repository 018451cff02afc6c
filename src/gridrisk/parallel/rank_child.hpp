#pragma once

#include "gridrisk/parallel/launch.hpp"
