#pragma once

#include "gridrisk/io/table.hpp"
