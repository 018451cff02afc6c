#include "gridrisk/engine/run.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/engine/runner.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/parallel/packing.hpp"
#include "gridrisk/result/sheet_writer.hpp"

#include <algorithm>
#include <utility>

namespace gridrisk {

namespace {

/// The output of a job that is one task, or the input that it found to be bad.
struct TaskOutput {
    Output output;
    SourceLine where = {};
    std::string refusal = {};

    static auto members(auto& self) {
        return std::tie(self.output, self.where.file, self.where.line, self.refusal);
    }
};

} // namespace

void Run::fan_out(const Workload& workload, const TaskFunction& task, const TaskSink& sink) {
    runner_.wait_for({workload, &task, nullptr, sink});
}

void Run::fan_out(const Workload& workload, const SharedTask& task, const TaskSink& sink) {
    runner_.wait_for({workload, nullptr, &task, sink});
}

FanOut Run::over_ranks() {
    return [this](std::int64_t tasks, const std::string& unit, const TaskFunction& task) {
        std::vector<Bytes> results;
        fan_out({tasks, tasks, unit}, task, [&](const TaskResult& result) {
            if (result.failed()) {
                throw JobFailed(failure_of(result, unit));
            }
            results.push_back(result.bytes);
        });
        return rank_count() == 1 ? results : unpack<std::vector<Bytes>>(broadcast(pack(results)));
    };
}

void Run::in_one_task(const std::string& unit, const std::function<Output()>& compute) {
    TaskOutput given;
    fan_out(
        {1, 1, unit},
        [&](std::int64_t) {
            try {
                return pack(TaskOutput{compute()});
            } catch (const InputError& error) {
                return pack(TaskOutput{{}, error.where(), error.cause()});
            }
        },
        [&](const TaskResult& result) {
            if (result.failed()) {
                throw JobFailed(result.reason());
            }
            given = unpack<TaskOutput>(result.bytes);
        });
    add_on_first_rank([&] {
        if (!given.refusal.empty()) {
            throw InputError(given.where, given.refusal);
        }
        return std::move(given.output);
    });
}

void Run::side_by_side(std::int64_t count, const std::string& unit,
                       const std::function<void(Run&, std::int64_t)>& job) {
    runner_.wait_for_jobs(count, unit, [&](std::int64_t index) {
        Run own(runner_, has_file_, file_);
        job(own, index);
    });
}

std::shared_ptr<const void> Run::shared_value(const std::string& key, std::size_t bytes,
                                              const std::function<std::shared_ptr<const void>()>& compute) {
    return runner_.shared_value(key, bytes, compute);
}

void* Run::common_object(std::type_index kind, const std::function<std::shared_ptr<void>()>& make) {
    std::shared_ptr<void>& object = runner_.common_object(kind);
    if (!object) {
        object = make();
    }
    return object.get();
}

void Run::holds(std::size_t bytes) {
    runner_.set_job_bytes(bytes);
}

void Run::end_phase(const std::string& name) {
    runner_.farm.record.end_phase(name);
}

WorkCounts& Run::work() {
    return runner_.work;
}

bool Run::shows_progress() const {
    return !runner_.farm.quiet && this_rank() == 0;
}

void Run::add(Sheet sheet) {
    if (file_) {
        write_sheet(*file_, sheet);
    }
    // The first column stays, as it names the items of a list that is swept.
    const auto is_needed = [&](const SheetColumn& column) {
        return column.has(use::swept) || (!sheet.json.empty() && !column.has(use::file_only));
    };
    if (!sheet.json.empty() || std::ranges::any_of(sheet.columns, is_needed)) {
        const auto others = sheet.columns.begin() + (sheet.columns.empty() ? 0 : 1);
        sheet.columns.erase(std::remove_if(others, sheet.columns.end(), std::not_fn(is_needed)),
                            sheet.columns.end());
        output_.sheets.push_back(std::move(sheet));
    }
}

void Run::add(Output more) {
    for (Sheet& sheet : more.sheets) {
        add(std::move(sheet));
    }
    output_.text += more.text;
    if (output_.failure.empty()) {
        output_.failure = std::move(more.failure);
    }
    if (!more.long_list.first.empty()) {
        output_.long_list = std::move(more.long_list);
    }
}

void Run::add_on_first_rank(const std::function<Output()>& make) {
    on_first_rank([&] { add(make()); });
}

void Run::need_file() {
    if (!std::exchange(has_file_, true)) {
        on_first_rank([&] { file_ = ResultWriter::temporary(); });
    }
}

void Run::write_into(const std::string& group) {
    if (file_) {
        file_->write_into(group);
    }
}

void Run::write_nothing() {
    has_file_ = false;
    file_.reset();
}

} // namespace gridrisk
