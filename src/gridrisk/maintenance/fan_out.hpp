#pragma once

#include "gridrisk/parallel/task_farm.hpp"

#include <string>
#include <vector>

namespace gridrisk {

/// Runs some tasks, and returns their results in order to every rank that calls it. `unit` says what they
/// are, in the plural. A task that fails makes it throw.
using FanOut =
    std::function<std::vector<Bytes>(int tasks, const std::string& unit, const TaskFunction& task)>;

/// The results of a batch, on their way from rank 0 to the others.
class ResultList {
public:
    void add(const Bytes& result) {
        out_.put_bytes(result);
        ++count_;
    }

    Bytes pack() && {
        ByteWriter whole;
        whole.put(count_);
        whole.put_bytes(std::move(out_).finish());
        return std::move(whole).finish();
    }

    static std::vector<Bytes> unpack(const Bytes& packed) {
        ByteReader whole(packed);
        std::vector<Bytes> results(whole.get<std::size_t>());
        ByteReader in(whole.get_bytes());
        for (Bytes& result : results) {
            result = in.get_list<std::byte>();
        }
        return results;
    }

private:
    ByteWriter out_;
    std::size_t count_ = 0;
};

/// A `FanOut` for work that is itself one task.
inline std::vector<Bytes> one_after_another(int tasks, const std::string& /*unit*/,
                                            const TaskFunction& task) {
    std::vector<Bytes> results;
    results.reserve(tasks);
    for (int index = 0; index < tasks; ++index) {
        results.push_back(task(index));
    }
    return results;
}

} // namespace gridrisk
