#pragma once

#include "gridrisk/io/rate_table.hpp"
