#pragma once

#include "gridrisk/core/calendar.hpp"
