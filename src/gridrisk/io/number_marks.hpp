#pragma once

#include "gridrisk/io/cell_amount.hpp"
