#pragma once

#include "gridrisk/io/unit_table.hpp"
