#include "gridrisk/gridrisk.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/result/result_reader.hpp"

namespace gridrisk {
namespace {

/// The engine's own kinds of error are not public.
template <class Step>
auto publicly(Step step) {
    try {
        return step();
    } catch (const std::runtime_error& error) {
        throw Error(error.what());
    }
}

const ResultReader& reader_in(const std::shared_ptr<const void>& held) {
    return *static_cast<const ResultReader*>(held.get());
}

template <class Read>
auto with_dataset(const std::shared_ptr<const void>& held, const std::string& path, Read read) {
    return publicly([&] {
        const ResultReader& reader = reader_in(held);
        if (path.empty() || !reader.has(path)) {
            throw Error(printable(reader.name()) + ": has no dataset " + in_quotes(path) +
                        suggestion(path, reader.dataset_paths()));
        }
        return read(reader.dataset(path));
    });
}

} // namespace

Result::Result(const std::filesystem::path& file)
    : reader_(publicly([&] { return std::make_shared<const ResultReader>(file); })) {}

std::vector<std::string> Result::paths() const {
    return publicly([&] { return reader_in(reader_).dataset_paths(); });
}

bool Result::has(const std::string& path) const {
    return !path.empty() && publicly([&] { return reader_in(reader_).has(path); });
}

std::string Result::units(const std::string& path) const {
    return with_dataset(reader_, path,
                        [](const DatasetReader& dataset) { return dataset.attribute("units"); });
}

std::size_t Result::rows(const std::string& path) const {
    return with_dataset(reader_, path, [](const DatasetReader& dataset) { return dataset.rows(); });
}

std::size_t Result::columns(const std::string& path) const {
    return with_dataset(reader_, path, [](const DatasetReader& dataset) { return dataset.columns(); });
}

std::vector<double> Result::numbers(const std::string& path) const {
    return numbers(path, 0, rows(path));
}

std::vector<double> Result::numbers(const std::string& path, std::size_t first_row, std::size_t count) const {
    return with_dataset(reader_, path, [&](const DatasetReader& dataset) {
        if (dataset.type() == ValueType::text) {
            throw Error(in_quotes(path) + " holds text, not numbers");
        }
        if (first_row > dataset.rows() || count > dataset.rows() - first_row) {
            throw Error(in_quotes(path) + " has only " + counted(dataset.rows(), "row"));
        }
        return dataset.numbers(first_row, count);
    });
}

std::vector<std::string> Result::texts(const std::string& path) const {
    return with_dataset(reader_, path, [&](const DatasetReader& dataset) {
        if (dataset.type() != ValueType::text) {
            throw Error(in_quotes(path) + " holds numbers, not text");
        }
        return dataset.texts();
    });
}

} // namespace gridrisk
