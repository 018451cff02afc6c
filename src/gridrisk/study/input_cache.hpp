#pragma once

#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/files/text_file.hpp"
#include "gridrisk/study/spool.hpp"

#include <any>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

namespace gridrisk {

struct Study;

struct InputChecksum {
    std::string file; ///< As the study names it.
    std::string sha256;
};

/// All that a run has read. Each file is read once, so every stage, year and point sees the same version of
/// it, whatever is saved meanwhile.
class InputCache {
public:
    /// Whether the study will be loaded with many values of its keys, so that all parts are worth keeping
    /// parsed.
    bool serves_sweep = false;

    TextFile read(const std::filesystem::path& path, InputLog& log);

    /// What `parse` returned the first time that `name` was asked for. What it added to `log` and `inputs`
    /// then is added again.
    template <class Parse>
    std::invoke_result_t<Parse> parsed(const std::string& name, InputLog& log,
                                       std::vector<InputChecksum>& inputs, Parse parse) {
        return std::any_cast<std::invoke_result_t<Parse>>(parsed_as_any(name, log, inputs, parse));
    }
    std::int64_t parse_count() const { return std::ssize(parsed_); }

    /// Moves the texts that have been read out of memory, so that many weather years need no more than one.
    void set_texts_aside();

    /// The last of `load_shared_study`, and the overrides that it was loaded with.
    std::pair<std::vector<std::string>, std::shared_ptr<const Study>> shared_study;

private:
    struct KeptFile {
        TextFile file;
        InputLog log;
        std::optional<Spool::Place> text_place = {};
    };
    struct Parsed {
        std::any value;
        InputLog log;
        std::vector<InputChecksum> inputs;
    };

    const std::any& parsed_as_any(const std::string& name, InputLog& log, std::vector<InputChecksum>& inputs,
                                  const std::function<std::any()>& parse);

    std::map<std::filesystem::path, KeptFile> files_;
    std::map<std::string, Parsed> parsed_;
    std::optional<Spool> spool_;
};

} // namespace gridrisk
