#pragma once

#include "gridrisk/ageing/hourly_ageing.hpp"
#include "gridrisk/io/files/text_file.hpp"

#include <vector>

namespace gridrisk {

struct TransformerTable {
    std::vector<OilTransformer> transformers;
    // By transformer.
    std::vector<std::optional<double>> in_service_year;
    std::vector<SourceLine> where;
};

/// Reads a row for each transformer. What a row leaves out comes from its cooling or, for the paper and the
/// limits, from `preset`. Throws `InputError`.
TransformerTable read_transformer_table(TextFile file, const OilTransformer& preset, InputLog& log);

} // namespace gridrisk
