#include "gridrisk/commands/sweep/sweepable.hpp"

#include "gridrisk/study/input/input_cache.hpp"

#include <utility>

namespace gridrisk {
namespace {

class OneTaskJob : public SweepJob {
public:
    explicit OneTaskJob(std::function<Outcomes()> compute) : compute_(std::move(compute)) {}

    std::optional<Stage> next_stage(const Bytes& /*handed*/) override {
        if (std::exchange(started_, true)) {
            return std::nullopt;
        }
        return Stage{1, [this](std::int64_t) { return pack_outcomes(compute_()); },
                     [this](const TaskResult& result) {
                         outcomes_ = result.failed() ? Outcomes{{}, {}, result.reason()}
                                                     : unpack_outcomes(result.bytes);
                     }};
    }

    std::vector<Outcomes> outcomes() const override { return {outcomes_}; }

private:
    std::function<Outcomes()> compute_;
    bool started_ = false;
    Outcomes outcomes_;
};

} // namespace

Sweepable sweepable_as_one_task(std::string name,
                                const std::function<std::function<Outcomes()>(const PointInput&)>& prepare) {
    return {std::move(name), [prepare](const PointInput& point) { prepare(point); },
            [prepare](const std::vector<PointInput>& points) {
                return std::make_unique<OneTaskJob>(prepare(points.front()));
            }};
}

void note_point(const PointInput& point, const Study& study) {
    if (point.cache) {
        point.cache->note(study);
    }
}

Bytes pack_outcomes(const Outcomes& outcomes) {
    ByteWriter out;
    const auto put_text = [&](const std::string& text) { out.put_bytes(to_bytes(text)); };
    out.put(outcomes.numbers.size());
    for (const Outcome& number : outcomes.numbers) {
        put_text(number.name);
        put_text(number.units);
        out.put(number.value);
    }
    out.put(outcomes.lists.size());
    for (const OutcomeList& list : outcomes.lists) {
        put_text(list.name);
        put_text(list.units);
        out.put_list(list.values);
        for (const std::string& item : list.items) {
            put_text(item);
        }
    }
    put_text(outcomes.failure);
    return std::move(out).finish();
}

Outcomes unpack_outcomes(std::span<const std::byte> bytes) {
    ByteReader in(bytes);
    const auto text = [&] { return to_text(in.get_bytes()); };
    Outcomes outcomes;
    outcomes.numbers.resize(in.get<std::size_t>());
    for (Outcome& number : outcomes.numbers) {
        number = {text(), text(), in.get<double>()};
    }
    outcomes.lists.resize(in.get<std::size_t>());
    for (OutcomeList& list : outcomes.lists) {
        list = {text(), text(), {}, in.get_list<double>()};
        while (list.items.size() < list.values.size()) {
            list.items.push_back(text());
        }
    }
    outcomes.failure = text();
    return outcomes;
}

} // namespace gridrisk
