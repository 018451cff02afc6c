#pragma once

#include "gridrisk/io/network_case.hpp"
