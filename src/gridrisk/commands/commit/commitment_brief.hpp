#pragma once

#include <string>

namespace gridrisk {

struct CommittedHours;

/// What another command's summary says about the commitment that it rests on.
struct CommitmentBrief {
    std::string text;
    std::string json; ///< An object.
};

CommitmentBrief brief_of(const CommittedHours& committed);

} // namespace gridrisk
