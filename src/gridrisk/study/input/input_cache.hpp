#pragma once

#include "gridrisk/io/input_log.hpp"
#include "gridrisk/study/study.hpp"

#include <any>
#include <functional>
#include <map>

namespace gridrisk {

/// Lets the studies of a sweep share what their files hold, so that each file is parsed once.
class InputCache {
public:
    /// What `parse` returned the first time that `name` was asked for. What it added to `log` and `inputs`
    /// then is added again.
    const std::any& parsed(const std::string& name, InputLog& log, std::vector<InputChecksum>& inputs,
                           const std::function<std::any()>& parse);
    std::int64_t parse_count() const { return std::ssize(entries_); }

    /// Keeps the first study that was loaded, with the inputs and warnings of all since.
    void note(const Study& study);
    const Study& noted() const { return noted_; }

private:
    struct Entry {
        std::any value;
        InputLog log;
        std::vector<InputChecksum> inputs;
    };

    std::map<std::string, Entry> entries_;
    Study noted_;
};

/// `load_study` through a cache, which may be null.
Study load_cached_study(const std::filesystem::path& input, const std::vector<std::string>& overrides,
                        InputCache* cache);

/// Adds the inputs and warnings of `other` that `study` lacks.
void adopt_inputs(Study& study, const Study& other);

} // namespace gridrisk
