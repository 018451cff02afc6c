#pragma once

#include "gridrisk/io/control_tables.hpp"
