#pragma once

#include "gridrisk/parallel/raw_file.hpp"
